"""The topics on which a note can decide a bill, and the words by which a sentence says something of one."""

from enum import StrEnum, auto

from parsers.lexicon.entries import Cue
from parsers.lexicon.lookalikes import CHARGE, DISCOUNT
from parsers.lexicon.prices import ISLAND, MARKET, RELIEF, SURCHARGE
from parsers.notation.characters import fold
from parsers.precompiled import compiled


class Topic(StrEnum):
    RELIEF = auto()
    ISLAND = auto()
    MARKET = auto()
    CAP = auto()
    TAX = auto()
    CHARGE = auto()
    ROUNDING = auto()
    MONTH = auto()
    CORRECTION = auto()
    ESTIMATE = auto()
    TERMS = auto()


OF_THE_ACCOUNT = (Topic.RELIEF, Topic.ISLAND, Topic.MARKET, Topic.CAP, Topic.CHARGE, Topic.ESTIMATE)
"""To name one of these may be enough to change what is billed."""


class Says(StrEnum):
    OPEN = auto()
    """It was not understood."""
    GENERAL = auto()
    """It names its topic, and makes no statement on these prices."""
    IGNORED = auto()
    """The user says so."""
    INCLUDED = auto()
    EXTRA = auto()
    """It is not in the printed price, and is still to be added or deducted."""
    APPLIES = auto()
    NONE = auto()
    OWN = auto()
    """The issuer has its own rounding, window or way to its price."""
    UTILITYS = auto()
    """The price is the regional utility's."""
    CHANGED = auto()
    LATE_INVOICE = auto()
    """A month's reading is invoiced in the next."""
    SAME_MONTH = auto()
    """A calendar month's use is that month's bill."""
    REPLACES = auto()
    ESTIMATE = auto()


_DATES = compiled(
    r"(?:令和|平成)?[\d元]+(?:年度?|月|日)|[~・](?=\d+月)|\d+(?=[~・]\d+月)|^\(?[※*注]+(?:\d+(?![\d年月~・]))?\)?|\W"
)


def wording(note: str) -> str:
    """A note without its dates and its mark: the same in every month."""
    return _DATES.sub("", fold(note))


_UTILITY = r"(?:大手|地域の?|管内の?|各|[道北京部陸西国州縄])電力|[東関九四沖]電|旧一般電気|みなし小売|規制料金"
_TERMS = r"(?:算定|算出|計算)(?:の?方法|式|諸元|基準|の仕組み)|基準(?:燃料価格|単価)|燃料費等?調整(?:制度|の)|諸元|料金(?=の?改定)"
_CHANGES = r"改定|変更|見直|改め|切り?替|移行|変わ[りっる]"
TOPICS = {
    Topic.RELIEF: Cue("«国の値引き»を", rf"{RELIEF}|(?:政府|(?<![中四全])国)(?:の|による|からの?|が)[^。、]{{0,10}}?(?:負担|措置|対策|施策|助成)"),
    Topic.ISLAND: Cue("«離島調整»単価 «離島»分", rf"{ISLAND}(?!平均|基準)(?:調整)?|離島(?=分|単価|の調整|料金)|ユニバーサルサービス調整"),
    Topic.MARKET: Cue("«市場価格調整»単価", rf"{MARKET}|卸(?:電力)?市場単価|市場(?:価格|連動)?(?=分)"),
    Topic.CAP: Cue("«上限»なし", r"上限|頭打ち|キャップ"),
    Topic.TAX: Cue("«消費税»を «税»込", r"消費税|[内外]税|(?<!\p{Han})税(?=込|抜|別|金?[をはが])|(?<=単価|価格|金額)税(?=込|抜|別)"),
    Topic.CHARGE: Cue("«容量拠出金»は", rf"{CHARGE}|{DISCOUNT}|{SURCHARGE}"),
    Topic.ROUNDING: Cue("«切り捨»て", r"切り?[捨上]|丸め|端数|四捨五入"),
    Topic.MONTH: Cue(
        "«検針の翌月» «6か月前»の統計",
        r"検針[^。、]{0,6}(?:翌々?月|[かヶカ]月後)|翌々?月[^。、]{0,3}(?:ご?請求|料金)|請求分?[^。、]{0,4}\d月の?検針分|1日(?:から|~)(?:同月)?(?:末日|月末)|暦月"
        r"|\d[かヶカケ]月(?:遅|ずれ|早|前(?=[^。]*(?:統計|燃料|単価)))|1[かヶカケ]月間の(?:貿易|平均|燃料)",
    ),
    Topic.CORRECTION: Cue("«訂正»します", r"訂正|修正|誤[りっ記植掲算]|間違[いっ]|正しくは|差し?替え|取り消し|正誤"),
    Topic.ESTIMATE: Cue("«暫定»値", r"見込|見通し|予[測想]|暫定|概算|試算|速報|参考値|目安|仮の|未確定|確定(?:値|単価)?(?:では|前|して(?:い[まな]|おり)(?:せ|い|ませ))|予定(?=値|単価)|(?<=単価[^。]{0,12})予定"),
    Topic.TERMS: Cue(
        "«算定方法を改定» «大手電力会社と同じ»",
        rf"(?:{_TERMS})[^。]{{0,16}}?(?:{_CHANGES})|(?:{_UTILITY})[^。]{{0,20}}?(?:と同[じ額一様等]|に準[じ拠ず]|とは?異な)(?!上限)|独自[のに](?:算定|算出|計算|基準|方式)|据え?置|算定値(?:より|を下)",
    ),
}  # fmt: skip
"""Payment dates and contact details have none."""
OTHER_CHARGE = Cue("«容量拠出金»は «県の補助»", rf"{CHARGE}|{DISCOUNT}")
"""Any but the renewable surcharge."""
ANY_TOPIC = Cue(
    "上«限»", r"[引援助策置減税限額誤正込算検月定切端丸同準異独離市容拠賦調違替消仮安報予見考頭緩]|キャップ"
)
"""A text with none of these letters has no topic."""

# Whom and what a sentence is about
CLAUSE_END = Cue("税込«。» いました«が、»", r"。(?![^()]*\))|(?<=[すた]|せん)が、|一方、|のに対し、")
IS_A_CLAUSE = Cue("単価«は»別途", r"(?<!\p{Hiragana})(?:に?は|を)(?!じ|受け)|別途")
OTHER_GOODS = Cue(
    "«ガス料金に»は «ポイント» «モデル»",
    r"(?<![・と]|電気|都市|および|及び)(?:都市)?ガス(?:料金)?(?:に|は|から|の(?!支援|補助|値引))|原料費|ポイント|カード|手数料|モデル|影響額|お?支払い?(?:額|期)|使用(?:電力)?量[のは\d]|住所|電話|メール|品質|システム",
)
A_BILL = Cue(
    "«ご請求で»は «電気料金は»",
    r"ご?請求(?:書|時|の際|額|金額)?[でには]|電気料金(?:に?は|から|の(?:計算|\d円))|^\W*\d?(?:注\d?\))?金額[にはが]",
)
THE_PRICE = Cue("«単価» «上記»", r"単価|上[記表]|下[記表]|表[のは中示]|掲載|記載の|数値|月分は")
IN_PASSING = Cue("«国の支援に加え、»", r"^[^。、]{0,24}?(?:に加えて?、|のほかに?、|とは別に、?)")
SAME_AS = Cue("«と同»じ", r"と同|に準")
OF_A_CLASS = Cue("«では» «のお客さまには»", r"^[^。、と]{0,12}?(?:[でに]?は|の場合|について)")
A_CLASS = Cue(
    "契約電力«500kW以上»", r"\d[\d,]*kW(?:未満|以上)|(?:繰上|分散|1日)検針|オール電化|(?:最終保障|離島等?)供給"
)

# A sentence that says nothing of this notice's prices
DEFINES = Cue(
    "調整«とは、» «制度です»",
    r"とは[、,]|制度です|しくみ|仕組み|(?:いい|言い|呼び)ます|のことです|(?:変動|動き)を[^。]*(?:反映|織り込|映)",
)
POINTS = Cue(
    "«ご覧»ください «算定し»ます",
    r"ご覧|ご確認|ご参照|ご注意|こちら|問い?合わ?せ|手続|申請|申し?込|[記掲]載|掲示|お示し|お知らせ|ご案内|ご連絡|お届け|とおり|通り|(?:算定|算出|計算)(?:し|され|いた|に用)|求め|定め|決ま[りる]|変動し|税率|登録|マイページ",
)
MAY_HAPPEN = Cue(
    "«ことがあ»ります ある«場合»",
    r"(?:こと|場合)[がも](?:あ|ござ)|可能性|予告なく|(?<=[るたい])(?:場合|際|とき)|万[一が]",
)
TURNS_ROUND = Cue(
    "«ではありません» «とは限»りません",
    r"で[はも](?:ありません|な[いく]|ございません)|とは限|わけ|かどうか|(?:ない|ません)[^。、]{0,6}(?:ない|ません)|(?:すか|んか)$|\?|ても(?!ら)|一部[をのはが]|のみ|(?<!いた)だけ",
)

# Its verb, and the verb's ending
_ENDING = r"(?P<ending>(?:\p{Hiragana}|[行済後前致求]|実施|算[定出]|計算|表示|[掲記]載){0,16})"
VERB = Cue(
    "«含みます» «差し引いた»",
    r"(?:(?P<holds>含|(?<![織盛組見]\p{Hiragana}?|申し?)込|入(?=っ|り|れ))|(?P<lacks>除[くきい]|抜き?|未(?:反映|適用|算入)|(?<=税)別|外税)|(?P<inside>内税)"
    r"|(?P<takes>反映|加味|考慮|[織盛組]\p{Hiragana}?込|算入|合[算計]|差し?引|減じ|控除|引き?下げ|加[算えわ]|加減算?|上乗せ|足[しさす]|(?<!問い?)[あ合]わせ|(?<![値割取])引[いきか](?!続))"
    r"|(?P<gives>(?:値引き?|割引き?|減額|軽減|適用|実施|請求|調整)(?=し|され|を(?:行|実施)|いた|済|[後前]|$)|申し受|かか[りるっ]|発生|行(?=[いっわう])))"
    rf"{_ENDING}",
)  # fmt: skip
IS_A_SUM = Cue("«単価は、AとBの合計»です", r"(?:単価|[上下][記表])(?:\([^()]*\))?は[^。]*の合[計算](?![をし])")
DENIED = Cue("い«ません» する«前»", r"ません|な[いくし]|なかっ|ず(?![れつ])|前")
DONE = Cue("し«た» し«てい»ます", r"(?<!い)た|いた(?!し|だ)|んだ|[てで][いおあ]|済|後")
WAS = Cue("«ていました»", r"[てで](?:い|おり)ました|でした")
APART = Cue(
    "«別途» «上記単価から»",
    r"別途|(?<![特種個税区])別[にので]|[のと](?:ほか|他)|とは別|さらに|[あ後]とから|後日|未定|確定(?:し?次第|しだい|後)|(?:上[記表]|表|掲載|この|本)[^。、は]{0,12}(?:から|に(?![はつ]))",
)
ABSENT = Cue(
    "«はありません» «対象外»",
    r"[はがも](?:あり|ござい)ません|[はがの]な[いく]|なし|無し|対象外|適用外|対象[とに](?:は?な[りら]|し)(?:ません|ない)|対象ではありません|終了|廃止|撤廃|解除",
)
PRESENT = Cue(
    "«があります» «の対象»です", r"[はがも](?:あり|ござい)ます|の?対象(?!外|期間|は)|受け|始ま|開始|縮小|拡大|延長|再開"
)
NAMES_ANOTHER = Cue(
    "«の単価は»", r"^の?(?:燃料費等?調整)?(?:単価|金額|額|値)?(?:(?:について|につきまして)?は|[▲△+-]?\d)"
)
"""After a verb that only describes some other price."""
ENDS = Cue("«で終了»", r"(?:で|をもって|まで[でと]?)、?(?:終了|廃止|終わ)")

# The topics that have verbs of their own
CAPS = Cue(
    "を«設け»て «とし»て",
    r"設け|設定|[はが](?:あり|ござい)|のある|適用|とし|とする|とみな|(?:で|により|を用い|にもとづ|に基づ)[^。、]{0,8}(?:計算|算定|算出|調整)|頭打ち|(?P<passed>上回|下回|超え|こえ|達し|より[高低])",
)
CUTS = Cue("«切り捨»て", r"切り?[捨上]|[05]銭単位")
IN_SEN = Cue("1«銭»未満", r"銭|厘|単価|燃料価格|小数")
LATE = Cue(
    "«検針の翌月»",
    r"検針[^。、]{0,6}(?:翌月|1[かヶカ]月後)|(?P<invoice>\d+)月度?の?ご?請求分?[^。、]{0,4}?(?P<reading>\d+)月の?検針",
)
CALENDAR = Cue("«その月の料金»", r"(?:その|当|同じ?)月分?の?(?:電気)?(?:料金|単価|燃料費)|使用月の(?:単価|燃料費)")
MONTHS_BACK = Cue(
    "«6か月前» «1か月遅»れ",
    r"(?P<back>\d)(?:[かヶカケ]月前|(?=~\d[かヶカケ]月前))|\d[かヶカケ]月(?:遅|ずれ|早)|1[かヶカケ]月間",
)
RIGHTLY = Cue("低«圧は正しくは»", r"圧(?:の単価)?は、?正しくは、?$|正しくは、?(?:特別)?[高低]圧[はが]?$")
WRONG = Cue("«誤» «訂正前»", r"(?<!\p{L})誤り?(?!\p{L})|(?:訂正|修正)前")
CALLED_AN_ESTIMATE = Cue(
    "«上記は速報ベースの単価です»",
    r"(?:単価|[上下][記表]|[本こ]の?表)は、?(?:予定|[^。、]{0,12}(?:見込|暫定|概算|試算|速報|参考|仮))[^。、]{0,7}(?:です|であり|となります)",
)
IS_SETTLED = Cue(
    "«確定した»単価 «今後»",
    r"確定(?:した|値です|単価です|しま)|今後|統計|(?<!平均)燃料価格[はが]|公表|発表|更新|今[夏冬]|値引|支援|掲載予定|お知らせ(?:する)?予定",
)
LONG_SET = Cue(
    "«毎月»", r"毎月|月ごと|[定決]め(?:た|られ)|の基準と|改定時|[はが](?:あり|ござい)ません|変わりません|履歴|前月|先月"
)
CHANGES = Cue("«改定»", _CHANGES)
