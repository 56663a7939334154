"""Every wording that labels a figure, and what it says. All layouts share it.

Patterns match folded text (see `notation.characters.fold`). Where two match at the same place the
earlier entry wins, so a long wording stands above a shorter one that begins the same way.
"""

from parsers.facets import NOTHING, Facets

AREAS = {
    "北海道": "hokkaido",
    "東北": "tohoku",
    "東京": "tokyo",
    "関東": "tokyo",
    "首都圏": "tokyo",
    "中部": "chubu",
    "北陸": "hokuriku",
    "関西": "kansai",
    "中国": "chugoku",
    "四国": "shikoku",
    "九州": "kyushu",
    "沖縄": "okinawa",
}

_SHORT_NAMES = {"東": "tokyo", "関": "kansai", "九": "kyushu"}

_RELIEF = (
    r"(?:(?:電気・?ガス|電気)(?:価格|料金)?(?=激変|負担|支援))?"
    r"(?:激変緩和|負担(?:軽減|緩和)|酷暑乗り切り緊急支援|(?:政府|国)(?:の|による)?(?:電気料金)?(?:支援|補助|軽減)"
    r"|特別措置|軽減措置|値引き?|割引き?|補助金?|支援)(?:支援|対策|事業|措置|策|単価|額|分|金)*"
)
_RELIEF_IS = rf"{_RELIEF}[」』)]?(?:による(?:料金)?値引き?)?[をのが]?"
_APPLIED = r"(?:反映|適用|実施|控除|考慮)?"
_TAX = r"消費税等?(?:相当額)?(?:\(?\d+%\)?)?"
_ISLAND = r"離島(?:ユニバーサル(?:サービス)?|ユニバ|US|(?=調整))"
_MARKET = r"(?:卸(?:電力)?)?市場(?:価格|連動)?調整項?"
_PRICE = r"(?:単価|額|費)?"
_COUNTED = (
    r"(?i:kwh|kva|kw|va|kv|w|v|a(?![a-z])|hz|%)|キロワット(?:時|アワー)?|ボルト|アンペア|[かヶカヵケ箇]月|時間?|日|灯|機器"
    r"|契約|段階?|回|件|人|位|条|項|号|階|丁目|番地?|頁|ページ|年|万"
)


def _measure(name: str, scope: str = "", stage: str = "") -> Facets:
    return Facets(measures=(name,), scope=scope, stage=stage)


IDLE = (
    r"(?:\d[\d.,]*円|1銭)(?:未満|単位|の位)|(?<=単位は、?)\d+[円銭]|\d+銭とし",
    r"(?:(?:平均)?燃料価格が(?:基準燃料価格に比べて?)?)?1,?000円(?:/(?:k[l1I]|キロリットル))?(?:変動|増減|上昇|あたり|につき)",
    r"\d+(?:アンペア|A|kVA)(?:あたり|につき)[\d.,]+円",
    r"\(注\d{0,2}\)|(?:[※*]|注)(?:\d{1,2}(?![\d.,円銭月]))?|^\d{1,2}\.(?=(?:19|20)\d\d年|\D)|^\(\d{1,2}\)|参考\d|別[紙表]\d",
    r"〒?\d{2,4}-\d{2,4}-\d{3,4}|〒\d{3}-\d{4}|\d{1,2}:\d\d|https?://[!-~]+|[\d.,]+[KM]B",
    r"原油換算(?:係数|率)×熱量構成比|原油換算(?!係数)値?|[―ー-]{2,}|^-(?![\d.¥])",
    r"\(?(?:特別高圧|高圧|低圧)(?:供給|契約)?(?:を除く|以外|は対象外)",
    r"[A-C]×[αβγa-c](?:\+[A-C]×[αβγa-c])+|\([A-Da-d]\)|口座振替割引額?|離島等?供給(?:約款)?",
)
"""Wordings that look like labels or amounts and are neither."""

LABELS: tuple[tuple[str, Facets], ...] = (
    # Look-alikes, which must never be taken for this adjustment
    (r"原料費調整|(?:平均|基準)原料価格|単位料金", _measure("foreign")),
    (r"電源調達|調達調整|容量拠出|託送|太陽光発電促進|為替|ドル|\$", _measure("foreign")),
    (r"(?:平均|基準)市場(?:価格|単価)|(?:卸|基準)?市場(?:係数|基準単価)|卸市場単価|スポット", _measure("foreign")),
    (r"前年(?:同月)?(?:比|差|との差)", _measure("foreign")),
    (r"経過措置(?!料金|約款)|基本料金", _measure("foreign")),
    (r"電力量料金", _measure("unknown")),  # a tariff's own rate, unless a column says that it is this adjustment
    (r"(?<=^\W{0,2}\d?\W?)(?:都市)?ガス(?:料金)?(?=\W?$|[(のに])", _measure("foreign")),
    # Bills
    (r"(?:計算|算定|試算)例", _measure("bill")),
    (r"お?支払い?(?:金)?額|ご請求(?:金)?額|(?:への|の)影響額?|モデル|標準(?:的な)?ご?家庭", _measure("model_bill")),
    # Relief, and prices before and after it
    (rf"{_RELIEF_IS}(?:{_APPLIED}前|含まない|含まず|除く|なし|未反映)", Facets(stage="before")),
    (rf"{_RELIEF_IS}(?:{_APPLIED}後|含む|込み?|あり|反映済み?|反映\)|反映$)", Facets(stage="after")),
    (r"(?:反映|適用|控除|軽減)前|^前$", Facets(stage="before")),
    (r"(?:反映|適用|控除|軽減)後|^後$", Facets(stage="after")),
    (r"基準燃料費調整単価", _measure("fuel", "main", "before")),
    (rf"特別措置の燃料費\(?等?\)?調整単価|{_RELIEF}", _measure("relief")),
    # Terms
    *(
        (f"{prefix}(?:{wording})", _measure(name, scope))
        for prefix, scope in ((rf"(?:{_ISLAND}|離島)の?", "island"), ("", ""))
        for wording, name in (
            (r"(?:平均燃料価格\(?)?内訳", "contribution"),
            (r"(?:原油)?(?:換算)?係数", "weight"),
            (r"(?:燃料費調整の?|燃料)?基準(?:調整)?単価", "base_unit"),
            (r"(?:平均燃料価格の|調整)?上限(?:燃料)?(?:価格|値|(?=[(:\d]|$))", "cap"),
            (r"基準(?:となる)?(?:平均)?(?:燃料)?価格|基準値", "base"),
            (r"(?:実績)?平均燃料(?:価格|単価)|実績燃料価格", "average"),
        )
    ),
    *((symbol, Facets(measures=("weight",), symbol=symbol)) for symbol in "αβγ"),
    (r"(?:貿易|通関)統計(?:価格|実績|値)?|燃料価格(?!調整)", _measure("trade")),
    (r"(?:平均)?原油(?:価格)?", Facets(fuel="crude")),
    (r"(?:平均)?(?:LNG|液化天然ガス)(?:価格)?", Facets(fuel="lng")),
    (r"(?:平均)?(?:石炭|海外炭|一般炭)(?:価格)?", Facets(fuel="coal")),
    # Unit prices
    (rf"{_MARKET}[をの]?(?:非適用|適用外|適用しない|なし|無し?|対象外)", Facets(contract="not_market_linked")),
    (rf"{_MARKET}[をの]?(?:適用|あり|有り?|対象)", Facets(contract="market_linked")),
    (r"市場連動型?(?:プラン|メニュー|契約)", Facets(contract="market_linked")),
    (rf"{_ISLAND}(?:調整)?{_PRICE}[をの]?(?:含む|込み?)", _measure("sum")),
    (rf"合計{_PRICE}|合算{_PRICE}|^計$", _measure("sum")),
    (rf"{_ISLAND}(?:調整)?{_PRICE}|^離島(?:分|単価)?$", _measure("island", "island")),
    (rf"{_MARKET}{_PRICE}", _measure("market")),
    (rf"燃料費?等調整(?!制度){_PRICE}|燃調等{_PRICE}", _measure("total")),
    (r"燃料費?\(?等?\)?調整制度", NOTHING),
    (r"燃料費?調整[額費](?!単価)", _measure("charge", "main")),
    (r"燃料(?:費|価格)?(?:\(等\))?調整[費項]?(?:単価)?|燃調(?:費|単価)*", _measure("fuel", "main")),
    (r"(?:再生可能エネルギー|再エネ)(?:発電)?(?:促進)?賦課金(?:単価)?|賦課金(?:単価)?", _measure("surcharge")),
    (r"[①-⑨]\+[①-⑨]|(?<![×A-Za-z])[A-Ea-e]\+[A-Ea-e](?![×A-Za-z])", _measure("summed")),
    (r"(?<=\([A-Ea-e]\))\+", _measure("summed")),
    # Differences and relative months
    (
        r"(?:(?:前月|先月|前回|現行)分?(?:単価)?)?(?:との|からの)(?:単価)?(?:差[額異分]?|比較|増減|変動[額幅]?)"
        r"|(?:対?前月|先月|前回)分?(?:比較?|差額?)|対前月|単価差|差[額異分]|増減額?|変動[額幅]|^差(?=$|\()",
        Facets(change=True),
    ),
    (r"(?:今回|今月|当月)分?", Facets(offset="this")),
    (r"(?:前回|前月|先月|現行)分?", Facets(offset="last")),
    (r"(?:次回|翌月|来月)分?", Facets(offset="next")),
    # Items and contracts
    (r"(?<![\d.])(?:最初の)?(?:8|10|11|15)(?:kWh|キロワット時)に?まで|最低料金", Facets(items=("minimum_block",))),
    (r"(?<![\d.])(?:8|10|11|15)(?:kWh|キロワット時)を?(?:こえ|超)", Facets(items=("low",), per="kWh")),
    (r"特別高圧|特高圧?", Facets(items=("extra_high",))),
    (r"高圧以上", Facets(items=("high", "extra_high"))),
    (r"高圧", Facets(items=("high",))),
    (r"低圧|従量電灯", Facets(items=("low",))),
    (r"特定小売(?:供給)?(?:約款)?以外|需給契約条件", Facets(contract="free")),
    (r"自由化?(?:料金|部門|契約|メニュー|プラン)|^自由化?$", Facets(contract="free")),
    (r"上限(?:設定)?の?(?:なし|無し?|ない)", Facets(contract="free")),
    (r"特定小売(?:供給)?(?:約款)?|規制(?:料金|部門|契約|メニュー|プラン)", Facets(contract="regulated")),
    (r"^規制$|経過措置(?:料金|約款)|上限(?:設定)?の?(?:あり|有り?|ある)", Facets(contract="regulated")),
    (rf"(?:{'|'.join(AREAS)})(?:エリア|地区|地域|地方|管内)以外", NOTHING),
    *(
        (rf"{name}(?:電力|エリア|管内|地区|地域|地方|(?=$|[・、/()】\]>]|[低高]圧|特別高圧))", Facets(area=area))
        for name, area in AREAS.items()
    ),
    *((f"{short}電(?:エリア|管内)", Facets(area=area)) for short, area in _SHORT_NAMES.items()),
    # Tax and units
    (r"税抜き?|税別|外税", Facets(tax="excluded")),
    (rf"{_TAX}[をは]?(?:含ま[なずぬ]|含みません|含んでいな|含んでいません|除[くき]|抜き?|別)", Facets(tax="excluded")),
    (rf"税込み?|内税|{_TAX}[をが]?(?:含|込)", Facets(tax="included")),
    (r"消費税等?(?:相当額|率)?", NOTHING),
    (r"(?<![\d.,])1?(?:(?i:kwh)|キロワット(?:時|アワー))", Facets(per="kWh")),
    (r"(?<![\d.,])1?(?:k[lL1I]|キロリットル)", Facets(per="kl")),
    (r"(?<![\d.,])1(?:t|トン)|/(?:t|トン)", Facets(per="t")),
    (r"1?(?:m3|㎥)|円/(?:月|kW(?!h))", Facets(per="other")),
    (r"円[.・]?銭|円(?![滑高安])", Facets(scale="円")),
    (r"銭(?!単位)", Facets(scale="銭")),
    (rf"第?\d[\d.,]*(?:{_COUNTED})", NOTHING),
)  # fmt: skip

NEUTRAL = (
    r"(?:電気|ご?使用|適用|ご?請求)?料金|(?<![\p{Han}\p{Katakana}])(?:適用|改定|[新旧])?(?:調整)?(?:単価|金額|価格|調整)"
    r"|区分|単位|供給|電圧|従量制?|場合|実績|平均|お客(?:さま|様)|ご?契約|種別|共通|全(?:ての)?(?:電圧|プラン|メニュー)|ご?参考|算定|適用|一律|あたり|当た?り|につき"
)
"""Words that may stand in a label without changing its meaning."""

UNKNOWN_MEASURE = r"[\p{Han}\p{Katakana}]{2}(?:調整|単価|額|費|金|価格|率)|レート|指数|使用量|電力量"
"""What is left of a label that names some quantity which this vocabulary lacks."""

RESTATES = r"算定|算出|計算|参考|内訳|貿易|再掲"
"""A heading with one of these words repeats figures; other headings may set theirs apart."""

BILL_LINES = (
    (r"基本料金", "basic_charge"),
    *((rf"第{tier}段|{tier}段(?:階|目|料金)", f"tier{tier}") for tier in (1, 2, 3)),
    (r"小計", "subtotal"),
    (r"支払|請求|合計|^電気料金", "total"),
    (r"^計|電力量料金", "energy_charge"),
    (r"燃料費等調整", "adjustments"),
    (r"燃料費調整", "fuel"),
    (r"離島|ユニバーサル|サービス調整", "island"),
    (r"口座振替", "discount"),
    (r"賦課金", "surcharge"),
    (_RELIEF, "relief"),
)
"""The lines of a worked bill example."""
