"""The inputs of the three formulas."""

from parsers.lexicon.entries import Word
from parsers.lexicon.facets import Facets, Measure, of
from parsers.lexicon.prices import ISLAND
from parsers.quantities import Formula, Fuel

_OF_EITHER_FORMULA = (
    Word("平均燃料価格(内訳) 寄与額", r"平均燃料価格[(の]?内訳\)?|寄与[額分]", of(Measure.CONTRIBUTION)),
    Word("換算係数 係数", r"(?:(?:原油|燃料)?換算)?係数", of(Measure.WEIGHT), alone=True),
    Word("基準単価 燃料費調整の基準単価 基準燃料単価", r"(?:燃料費?調整の?|燃料)?基準(?:調整|燃料)?単価", of(Measure.BASE_UNIT), alone=True),
    Word(
        "上限価格 平均燃料価格の上限 上限燃料価格 «上限»(40,700円) 調整の上限額",
        r"(?:平均)?燃料価格[の(]?上限(?:価格|値|額)?|(?:調整の?)?上限(?:と?なる)?(?:平均)?(?:燃料)?(?:価格|値|額|(?=[(:\dはの]|$))",
        of(Measure.CAP),
        alone=True,
    ),
    Word("基準燃料価格 基準となる平均燃料価格 基準値", r"基準(?:となる|の)?(?:平均)?(?:燃料)?価格|基準値|^基準$", of(Measure.BASE), alone=True),
    Word("平均燃料価格 実績燃料価格", r"(?:実績)?平均燃料(?:価格|単価)|実績燃料価格", of(Measure.AVERAGE)),
)  # fmt: skip

WORDS = (
    *_OF_EITHER_FORMULA,
    *(
        Word(f"離島{word.examples.split()[0]}", rf"(?:{ISLAND}(?:調整)?|離島)の?(?:{word.pattern})", of(word.facets.measures[0], Formula.ISLAND))
        for word in _OF_EITHER_FORMULA
    ),
    *(Word(symbol, symbol, Facets((Measure.WEIGHT,), symbols=(symbol,))) for symbol in "αβγ"),
    Word("貿易統計価格 通関統計実績 燃料価格 CIF価格", r"(?:貿易|通関)(?:統計|実績)(?:価格|実績|値)*|燃料価格|(?:CIF|輸入)価格", of(Measure.TRADE)),
    Word("平均原油価格 原油", r"(?:平均)?原油(?:平均)?(?:価格)?", Facets(fuels=(Fuel.CRUDE,))),
    Word("平均LNG価格 液化天然ガス", r"(?:平均)?(?:LNG|液化天然ガス)(?:平均)?(?:価格)?", Facets(fuels=(Fuel.LNG,))),
    Word("平均石炭価格 海外炭", r"(?:平均)?(?:石炭|海外炭|一般炭)(?:平均)?(?:価格)?", Facets(fuels=(Fuel.COAL,))),
    Word("平均市場価格", r"(?:加重)?平均(?:卸)?市場価格|市場平均価格", of(Measure.MARKET_AVERAGE, Formula.MARKET)),
    Word("プラス調整基準価格", r"プラス(?:調整)?基準(?:市場)?価格", of(Measure.MARKET_TOP, Formula.MARKET)),
    Word("基準市場価格 マイナス調整基準価格", r"基準(?:卸)?市場価格|(?:卸)?市場基準価格|マイナス(?:調整)?基準(?:市場)?価格", of(Measure.MARKET_BASE, Formula.MARKET)),
    Word("調整係数 基準市場単価 卸市場率", r"(?:市場(?:価格)?)?調整係数|基準市場単価|卸?市場(?:係数|率|基準単価)", of(Measure.COEFFICIENT, Formula.MARKET)),
)  # fmt: skip
