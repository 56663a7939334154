"""Whom a figure is for: voltages, contracts, plans and flat-rate items."""

from parsers.lazy import cached
from parsers.lexicon.entries import Cue, Word
from parsers.lexicon.facets import Contract, Facets, Per
from parsers.lexicon.prices import MARKET
from parsers.notation.characters import fold
from parsers.quantities import MINIMUM_BLOCK, Voltage

_BLOCK = r"(?<![\d.])(?:[7-9]|1[0-25])(?:kWh|キロワット時)"
_MARKET_IS = rf"{MARKET}(?:単価|制度|額)?(?:\([^()]{{1,24}}\))?[をのがは]?"
_PLAN = r"プラン|メニュー|コース|タイプ|でんき"
_ON_THE_FIRST = r"(?:繰り?上げ?|月初|(?:毎月)?(?<!\d)1日)検針|検針日が(?:毎月)?1日"
_KINDS = (
    r"上記以外|左記以外|それ以外|その他|(?:業務|産業|家庭|法人|事業|店舗|工場)(?:用|向け)(?:電力)?|ご家庭|法人|個人|[時別]電[灯力]|時間帯別電[灯力]"
    r"|(?:供給|選択|需給|保障)(?:約款|条件)|[新旧](?:料金|約款|制度|標準|契約|基準)|(?:改定|見直し|変更)[前後]|オール電化|自由化対象"
    rf"|\d[\d,]*kW(?:未満|以上)|[朝昼晩夜](?:時間帯?|間)|ピーク時間?|{_ON_THE_FIRST}|(?:分散|通常|一般|月末)検針|専有部|共用部"
)
_NAME = Facets(is_name=True)
_LOW, _HIGH, _EXTRA_HIGH = (Facets(items=(voltage,)) for voltage in Voltage)


def _contract(contract: Contract) -> Facets:
    return Facets(contracts=(contract,))


WORDS = (
    Word("特別高圧 特高", r"特別高圧|特高圧?", _EXTRA_HIGH),
    Word("高圧以上", r"高圧以上", Facets(items=(Voltage.HIGH, Voltage.EXTRA_HIGH))),
    Word("高圧", r"高圧(?:電力(?!量))?", _HIGH),
    Word("低圧 従量電灯 動力", r"低圧(?:電力(?!量)|動力)?|従量電灯|^電灯(?=$|[・(、契])|動力", _LOW),
    Word("100V 100/200V", r"(?<![\d.,])(?:100V?[/・])?[12]00(?:V(?!A)|ボルト)", _LOW),
    Word("6,000V 6.6kV", r"(?<![\d.,])6(?:,?[06]00(?:V(?!A)|ボルト)|(?:\.6)?kV(?!A))", _HIGH),
    Word("20,000V 66kV 2万ボルト", r"(?<![\d.,])(?:[1-9]\d\d?(?:,?000(?:V(?!A)|ボルト)|kV(?!A))|\d\d?万(?:V(?!A)|ボルト))", _EXTRA_HIGH),
    Word("最初の15kWhまで 最低料金", rf"(?:最初の|[01]?~)?{_BLOCK}に?(?:まで|以下|迄)|(?:最初の|[01]?~){_BLOCK}|最低料金", Facets(items=(MINIMUM_BLOCK,))),
    Word(
        "15kWhをこえる 上記をこえる 16kWh以上 最低料金以外 最低料金が適用されない",
        rf"(?:{_BLOCK}|上記|これ|それ)を?(?:こえ|超え?)(?:る|過分?|た)?(?:部分|分)?|(?<![\d.])1[126]kWh(?:以上|以降|~|から)"
        r"|最低料金[制をがの]*(?:適用電力量)?を?(?:以外|適用[しさ]れ?ない|ない|なし|適用外|こえる|超える|超過分?)",
        Facets(items=(Voltage.LOW,), per=Per.KWH),
    ),
    Word("(高圧を除く) 特別高圧は対象外 高圧・特別高圧以外", r"\(?(?:(?:特別)?高圧(?:・|および|及び))?(?:特別高圧|高圧|低圧)(?:供給|契約)?(?:のお客(?:さま|様))?(?:を除く|以外|は対象外)\)?"),
    Word("規制料金 特定小売供給約款 経過措置料金", r"特定小売(?:供給)?(?:約款)?|規制(?:料金|部門|分野|契約)?(?:メニュー|プラン)?|経過措置(?:料金|約款)", _contract(Contract.REGULATED)),
    Word("上限あり 上限適用後", r"(?:燃料費調整(?:単価|額)?の?)?上限(?:価格|設定)?[のが]?(?:あり|有り?|ある|(?:適用|反映)(?:後|あり))", _contract(Contract.REGULATED)),
    Word("自由料金 特定小売供給約款以外 需給契約条件", r"特定小売(?:供給)?(?:約款)?以外|需給契約条件|電気供給条件|自由化?(?:料金|部門|分野|契約|メニュー|プラン)|^自由化?$", _contract(Contract.FREE)),
    Word("上限なし 上限適用前 上限がありません", r"(?:燃料費調整(?:単価|額)?の?)?上限(?:価格|設定)?[のがは]?(?:なし|無し?|ない|ありません|撤廃|(?:適用|反映)(?:前|なし))", _contract(Contract.FREE)),
    Word(
        "市場価格調整を適用していない 市場価格調整なし 市場価格調整はありません",
        rf"{_MARKET_IS}(?:非適用|適用外|(?:適用|対象と)(?:し|され|なら)(?:てい)?ない|適用なし|行わない|行いません|適用しません|ありません|ない|なし|無し?|対象外)",
        _contract(Contract.NOT_MARKET_LINKED),
    ),
    Word(
        "市場価格調整適用 市場価格調整(2025年4月見直し後)の対象 市場連動型プラン",
        rf"{_MARKET_IS}(?:適用(?![単期月後前])|行う|あ[りる]|有り?|対象(?![期月]))|市場連動型?(?:プラン|メニュー|契約)",
        _contract(Contract.MARKET_LINKED),
    ),
    Word("プラン メニュー プラン2 プランS", rf"(?:{_PLAN})(?:\d{{1,3}}(?![\d.,円銭年月日kK%])|[A-Z](?![A-Za-z]))?", _NAME),
    Word(
        "上記以外 その他 業務用電力 時間帯別電灯 標準«供給条件» 改定前 500kW未満 昼間",
        _KINDS,
        _NAME,
    ),
)  # fmt: skip

PLAN = Cue("夜トク割引«プラン»", _PLAN)
NO_PLANS_NAME = Cue(
    "料金 全 当社",
    r"^(?:電気|ご?契約|料金|対象|適用|[全各他本同該当]|[当弊]社|すべて|その他|上記|下記|以下|一部|[低高]圧|特別|向け|ご?家庭|法人|用|規制|自由化?|市場連動型?)*$",
)
STANDARD_TARIFF = Cue("«従量電灯»A «電灯B»", r"(?:電|街路)灯[A-C]|(?:従量|定額)電灯|低圧電力")
REGULATED_TARIFF = Cue("«特定小売»供給約款 «規制料金»", r"特定小売|規制(?:料金|部門)|経過措置(?:料金|約款)")
PLANS_VARIANT = Cue("でんきMプラン«(関西D)»", r"\(\p{Han}{2,3}[A-Z]\)")
HOUSEHOLDS = Cue("一般«家庭向け»", r"家庭(?:向け|用)|個人(?:向け|のお客)|^ご家庭")
KIND = Cue(
    "500kW以上 1日検針のお客さまを除く", rf"(?P<kind>{_KINDS})(?P<but>\W?(?:のお客さま|のお客様)?(?:以外|を除く?))?"
)
READ_ON_THE_FIRST = Cue("繰上検針 毎月1日検針 検針日が1日", _ON_THE_FIRST)
SOME_CUSTOMERS = Cue(
    "«検針日»が2日以降 該当す«るお客さま»",
    r"検針日|計量日|(?<!圧|電灯|供給|契約|すべて|全て)[のるいた](?:お客(?:さま|様)|ご契約|場合|方)",
)
HEADS_NAMES = Cue("«契約種別» 料金«プラン»", rf"{_PLAN}|契約(?:種別|名|区分)|商品|サービス名|ブランド")
"""The header over names of plans."""
NAMES_CUSTOMERS = Cue(
    "燃料費調整«のないお客さま»", r"[のをがに][^()]*(?:お客(?:さま|様)|ご契約|皆(?:さま|様)|方)(?:の場合|向け|へ)?\W*$"
)
"""After a quantity's name: the label is about customers, since a phrase is about its last word."""

FLAT_SIZE = Cue("«10W»まで «0.5kW»", r"(?i)(?<![\d,.])(\d+(?:\.\d+)?)(kVA|VA|kW(?!h)|W)(?!を|以上|超|未満)")
FLAT_EACH = Cue("100Wまで«ごと»に", r"ごと|毎|増す")
FLAT_RATE = Cue(
    "«定額»制 «臨時電灯A»", r"定額|臨時電[灯力]A?(?=$|\|)|深夜電力A|農事用電力B|公衆街路灯A|小型機器|1灯|1機器|総容量"
)
FLAT_POWER = Cue("契約電力2kW", r"契約電力[\d.]+kW(?:まで.*)?$")
FLAT_GROUP = Cue("臨時電力", r"(?P<temp_power>臨時電力|動力臨時)|(?P<farm_power>農事用電力)")
FLAT_NIGHT = Cue("深夜電力A", r"深夜電力A")
FLAT_DEVICE = Cue("小型«機器»", r"機器")
FLAT_CAPACITY = Cue("総容量", r"総容量")
FLAT_TEMPORARY_LAMP = Cue("臨時電灯", r"総容量|臨時電灯|電灯臨時")


@cached
def kinds_in(label: str) -> frozenset[str]:
    """The kinds of customer that it names, such as 1日検針 or 500kW以上, each with any 以外 that turns it round."""
    found = KIND.re.finditer(fold(label))
    return frozenset(READ_ON_THE_FIRST.re.sub("1日検針", m["kind"]) + ("以外" if m["but"] else "") for m in found)


def names_customers(label: str) -> bool:
    """In known words or in others."""
    return bool(kinds_in(label) or SOME_CUSTOMERS.search(fold(label)) or PLAN.search(fold(label)))
