"""Areas, and the companies that issue notices."""

from parsers.lazy import cached
from parsers.lexicon.entries import Cue, Word
from parsers.lexicon.facets import Area, Facets
from parsers.notation.characters import fold

AREAS = {
    "北海道": Area.HOKKAIDO,
    "東北": Area.TOHOKU,
    "東京": Area.TOKYO,
    "関東": Area.TOKYO,
    "首都圏": Area.TOKYO,
    "中部": Area.CHUBU,
    "北陸": Area.HOKURIKU,
    "関西": Area.KANSAI,
    "近畿": Area.KANSAI,
    "中国": Area.CHUGOKU,
    "四国": Area.SHIKOKU,
    "九州": Area.KYUSHU,
    "沖縄": Area.OKINAWA,
}
_SHORT = {
    Area.HOKKAIDO: "ほくでん",
    Area.TOKYO: "東電",
    Area.KANSAI: "関電",
    Area.SHIKOKU: "四電",
    Area.KYUSHU: "九電",
    Area.OKINAWA: "沖電",
}
_ANY = "|".join(AREAS)
_BRANCH = r"(?:送配電|ネットワーク|ミライズ|エナジーパートナー|パワーグリッド|ホールディングス|EP|PG)?"
_FORM = r"株式会社|\(株\)|合同会社|有限会社|生活協同組合(?:連合会)?|一般社団法人"
_REGION = r"の?(?:供給|サービス)?(?:エリア|管内|地区|地域|地方|区域)"


def _words(area: Area) -> tuple[Word, ...]:
    names = [name for name, named in AREAS.items() if named is area]
    place = f"(?:{'|'.join(names)})"
    utility = rf"(?:{place}電力{_BRANCH}(?:{_FORM})?{'|' + _SHORT[area] if area in _SHORT else ''})"
    return (
        Word(f"{names[0]}エリア {names[0]}電力管内", rf"(?:{utility}|{place}){_REGION}", Facets(areas=(area,))),
        Word(names[-1], place, Facets(areas=(area,)), alone=True),
        Word(f"{names[0]}電力株式会社", utility, Facets(homes=(area,))),
    )


WORDS = (
    *(word for area in Area for word in _words(area)),
    Word(
        "関東エリア以外 沖縄・離島を除く",
        rf"(?:{_ANY})(?:電力|県)?(?:{_REGION})?(?:(?:[・、やと]|および|及び)(?:一部の?)?\p{{Han}}{{2,5}}(?:エリア)?){{0,3}}(?:以外|を除く)",
        Facets(is_name=True),
    ),
)

COMPANY_FORM = Cue("見本«株式会社»", _FORM)
UTILITY = Cue("東京電力エナジーパートナー株式会社 九州電力", rf"^(?P<area>{_ANY})電力{_BRANCH}(?:{_FORM})?$")
_NAME = r"[\p{Han}\p{Katakana}\p{Hiragana}A-Za-z\dー・&.-]{1,24}"
_TRADE = r"(?:電力|でんき|デンキ|ガス|瓦斯|エナジー|エネルギー|パワー|電気|産業|生協)"
IN_A_NAME = Cue("見本«でんき» «株式会社»見本", rf"{_FORM}|{_TRADE}")
"""Every `COMPANY` and `BRAND` has it, and it is far quicker to look for."""
COMPANY = Cue("見本でんき株式会社 株式会社見本", rf"{_NAME}?(?:{_FORM})|(?:{_FORM}){_NAME}")
BRAND = Cue(
    "見本でんき 東京電力エナジーパートナー",
    rf"(?!(?:低圧|高圧|特別高圧|都市|液化天然|再生可能|使用|契約|臨時|深夜|卸|新|大手|各|地域|[業産農家法]\p{{Han}}+[用人]の?){_TRADE}$)"
    rf"(?!.*(?:[のとやは・]){_TRADE}$){_NAME}{_TRADE}{_BRANCH}$",
)
"""A name without its legal form. Kinds of supply end in the same words."""
_HOME = r"(?:ホーム|トップ)(?:ページ)?|(?i:home|top)(?:ページ)?"
_PAGES = r"お知らせ|ニュース(?:リリース)?|新着情報|トピックス|プレスリリース|一覧|(?i:news)"
HOME_PAGE = Cue("ホーム TOP トップページ", _HOME)
TRAIL = Cue(
    "«ホームお知らせ»見本でんき 株式会社見本«TOPニュース»",
    rf"^(?:{_HOME}).*(?:{_PAGES})[・-]?(?=.{{4}})|(?:{_HOME})(?:{_PAGES})+$",
)
"""A breadcrumb whose links have run together with the name."""
ADDRESSEE = Cue("株式会社見本«御中»", r"(?:殿|様|さま|御中|各位)$")
PERSON = Cue("ご担当者様", r"(?!.*(?:客|皆|会社))[\p{Han}\p{Katakana}ーご]{2,24}(?:様|さま|殿|御中)")
"""On the line under a company that is written to."""
SIGNED_BY = Cue(
    "«お問い合わせ先:»見本 «Copyright©2024»見本",
    r"^(?:.*\d日|\W*(?:本件に関する)?(?:発行[元者]?|お問い?合わ?せ先?|連絡先|小売電気事業者|運営会社|会社名|事業者名|差出人)[:\W]*"
    r"|(?i:(?:copyright|©|\(c\))+)[\d,~-]*)",
)
AFTER_NAME = Cue(
    "見本株式会社«お客さまセンター»",
    rf"(?<={_FORM}|{_TRADE})(?!.*(?:{_FORM}))(?:\(.*|(?i:TEL|All).*|電話.*|〒.*|[\p{{Han}}\p{{Katakana}}ー]*(?:お客(?:さま|様))?(?:センター|[本業報画]部|課|窓口|支店|担当).*|お客(?:さま|様).*|代表.*)$",
)
"""A department, an address or a telephone number."""
SPEAKER = Cue(
    "«見本電力株式会社は» いつも«見本でんきをご利用»",
    r"(?:^|(?<=[、【]|いつも|平素より|平素は|日頃より))(?P<name>(?!いつも|平素|日頃)[^、。【】()]{3,30}?)(?:\([^()]*\))?(?:で?は|の(?=20|令和|平成)|を(?:いつも)?ご(?:利用|契約|愛顧))",
)
"""The company that a sentence speaks as, or the plan whose customers it thanks."""
GRID = Cue("九州電力«送配電»", r"電力(?:\K送配電|\Kネットワーク|\Kパワーグリッド)")
OTHER_PARTY = Cue(
    "«停電»時 «親会社»", r"停電|送配電(?:事業者|会社)|親会社|出資|株主|グループ会社|比較|提携|宛先|ご契約者|供給地点"
)
"""On a company's line, or the one above it."""
OURSELVES = Cue("当社", r"当社|弊社|当(?:サイト|ブログ|組合|生協)|本記事")
OTHER_SUPPLIERS = Cue("他社 «大手»電力 «地域電力»会社", r"他社|大手|地域の?電力|旧一般電気事業者|みなし小売")


@cached
def issuer_key(issuer: str) -> str:
    """The same for a company with its legal form and without."""
    return COMPANY_FORM.re.sub("", fold(issuer))


def home_of(issuer: str) -> str:
    """The area whose utility it is, if any."""
    match = UTILITY.match(fold(issuer))
    return AREAS[match["area"]] if match else ""
