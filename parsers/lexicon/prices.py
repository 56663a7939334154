"""The unit prices, and the government's relief."""

from parsers.lexicon.entries import Word
from parsers.lexicon.facets import Facets, Measure, Stage, of
from parsers.quantities import Formula

ISLAND = r"離島(?:ユニバーサル(?:・?サービス)?|ユニバ|ユニ|US|(?=調整))"
MARKET = r"(?:卸(?:電力)?)?市場(?:価格|連動)?調整項?"
FUEL = r"燃料(?:費|価格)?(?:\(等\))?調整[費項]?"
SURCHARGE = r"(?:(?:再生可能エネルギー|再エネ)(?:発電)?(?:促進)?)?賦課金等?"
_PRICE = r"(?:単価|額|費)?"
_PROGRAMME = (
    r"(?:電気(?:・?都?市?ガス)?(?:価格|料金)?等?の?)?(?:激変緩和|負担(?:軽減|緩和))|酷暑(?:乗り?切り)?緊急支援"
    r"|電気(?:・?都?市?ガス|料金)(?:料金|価格)?の?(?:支援|補助)"
    r"|(?:政府|(?<![中四全])国)(?:の|による|からの)?(?:電気料金の?)?(?:支援|補助|軽減|値引き?|割引き?)|軽減措置"
)
_DISCOUNT = r"(?:(?:電気)?料金の?|特別)?(?:値引き?|割引き?)|特別措置|補助金?|支援|軽減"
_TAIL = r"(?:支援|対策|事業|措置|策|単価|額|分|金|費?補助金?|等)*"
RELIEF = rf"(?:{_PROGRAMME}|{_DISCOUNT}){_TAIL}"
_RELIEF_IS = rf"{RELIEF}[」』)]?(?:(?:による|に伴う|の|で)?(?:料金)?(?:値引き?|割引き?|軽減)(?:単価|額)?)?[をのがは]?"
_APPLIED = r"(?:反映|適用|実施|控除|考慮|加味|差し?引き?|織り?込み?)"

BEFORE = Facets(stages=(Stage.BEFORE,))
AFTER = Facets(stages=(Stage.AFTER,))

WORDS = (
    Word("燃料費調整単価 燃料調整費 燃調単価 燃料価格調整項 燃料費(等)調整単価", rf"{FUEL}(?:の?単価)?|燃調(?:費|単価)*|^燃料(?:費分?|分|項)(?=$|\()", of(Measure.FUEL, Formula.FUEL)),
    Word("燃料費調整額単価", r"燃料費?調整額の?単価", of(Measure.FUEL, Formula.FUEL)),
    Word("燃料費調整額 燃調額", r"(?:燃料費?調整|燃調)額", of(Measure.CHARGE, Formula.FUEL)),
    Word("基準燃料費調整単価", r"基準燃料費?調整単価", Facets((Measure.FUEL,), formulas=(Formula.FUEL,), stages=(Stage.BEFORE,))),
    Word("燃料費等調整単価 燃調等単価 燃料費調整等単価", rf"(?:燃料費?等調整|燃料費調整等(?=単価)|燃調等){_PRICE}(?:単価)?", of(Measure.TOTAL)),
    Word("離島ユニバーサルサービス調整単価 離島調整額 離島分", rf"{ISLAND}(?:調整)?{_PRICE}(?:単価)?|^離島(?:分|単価)?(?=$|\()", of(Measure.ISLAND, Formula.ISLAND)),
    Word("市場価格調整単価 卸市場単価 市場調整額", rf"{MARKET}{_PRICE}(?:単価)?|卸(?:電力)?市場単価|^卸?市場(?:分|項)?(?=$|\()", of(Measure.MARKET, Formula.MARKET)),
    Word("合計 合算単価 計", rf"(?:合計|合算|総額|小計){_PRICE}|^計(?=$|\()", of(Measure.SUM), alone=True),
    Word("«あわせて»▲0.52円", r"[あ合]わせて、?(?=[▲△+\d-]|マイナス|プラス)", of(Measure.SUM)),
    Word("離島ユニバーサルサービス調整単価を含む 市場価格調整反映後", rf"(?:{ISLAND}(?:調整)?|{MARKET}){_PRICE}[をの]?(?:含む|含んだ|込み?|反映後|加算後)", of(Measure.SUM)),
    Word("離島ユニバーサルサービス調整単価を除く 再エネ賦課金は含みません", rf"(?:{ISLAND}(?:調整)?|{MARKET}|卸市場|{SURCHARGE}){_PRICE}[をは]?(?:除[くき]|含まない|含まず|含みません|含まれ(?:てい)?ません|抜き|反映前)"),
    Word("«燃料費調整単価のうち»上限超過分", rf"{FUEL}(?:単価|額)?のうち"),
    Word("燃料費調整制度", rf"{FUEL}制度?", Facets(topic=Measure.FUEL)),
    Word("燃料費等調整制度", r"燃料費?等調整制度", Facets(topic=Measure.TOTAL)),
    Word("市場価格調整制度", rf"{MARKET}制度", Facets(topic=Measure.MARKET, formulas=(Formula.MARKET,))),
    Word("離島ユニバーサルサービス調整制度", rf"{ISLAND}(?:調整)?制度", Facets(topic=Measure.ISLAND, formulas=(Formula.ISLAND,))),
    Word("再生可能エネルギー発電促進賦課金単価 再エネ賦課金 賦課金", rf"{SURCHARGE}(?:単価)?", of(Measure.SURCHARGE)),
    Word("電力量料金 ■«料金表» 電気料金単価", r"電力量料金|従量料金|(?<!\p{L})(?:電気)?料金(?:表|単価表?)(?=\W?$)", of(Measure.ENERGY)),
    Word(
        "電気・ガス価格激変緩和対策事業 酷暑乗り切り緊急支援 電気・ガス料金支援 国の値引き単価 負担緩和策 特別措置の燃料費調整単価",
        rf"(?:{_PROGRAMME}){_TAIL}|特別措置の燃料費\(?等?\)?調整単価",
        of(Measure.RELIEF),
    ),
    Word("値引き単価 割引額 特別措置 補助金", rf"(?:{_DISCOUNT}){_TAIL}", of(Measure.RELIEF), alone=True),
    Word(
        "激変緩和措置反映前 値引き前 政府支援を含まない 「«負担緩和策」で値引きする前» 支援なし 値引きが含まれていない 値引きはありません",
        rf"{_RELIEF_IS}(?:{_APPLIED}?(?:す?る|され?る|を行う)?前(?![月回年期々])|含ま(?:ない|ず|れていない)|除く|除いた|なし|無し|ありません|未反映|未適用|{_APPLIED}(?:しない|していない|なし))",
        BEFORE,
        alone=True,
    ),
    Word(
        "激変緩和措置反映後 政府支援後 値引き込み 値引きを反映した 値引き反映済み 値引きした後",
        rf"{_RELIEF_IS}(?:{_APPLIED}?(?:した|された)?後|含む|含んだ|含めた?|込み?|あり|有り|{_APPLIED}(?:済み?|した|された|あり|(?=$|[)】])))|反映済み?",
        AFTER,
        alone=True,
    ),
    Word("反映前 前", r"(?:反映|適用|控除|差し?引き?)前|^前$", BEFORE, alone=True),
    Word("反映後 後", r"(?:反映|適用|控除|差し?引き?)後|^後$", AFTER, alone=True),
)  # fmt: skip
