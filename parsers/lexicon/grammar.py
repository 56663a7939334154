"""How sentences, notes and headings are built."""

from parsers.lexicon import lookalikes
from parsers.lexicon.entries import Cue
from parsers.lexicon.prices import RELIEF
from parsers.lexicon.units import NEUTRAL_WORDS
from parsers.quantities import BillLine

# The look of a line
_COUNTS = r"[\d.,円銭年月日かヶカkKtWVA/~・%灯-]|契約に?(?:つき|あたり|$)|機器|キロ|トン"
_AMOUNT = r"[\d.,]+(?:[円銭/]|$)"
MARKER = Cue(
    "«(1)»単価 «■»低圧 «1.»単価 «【»低圧】",
    r"^(?:\(?(?:参考|別紙)\d\)?|\(\d{1,2}\)|[①-⑳]|[ア-ン]\."
    rf"|\d{{1,2}}(?:[.)](?![\d.,]*[円銭]|\d{{1,3}}(?!\d))| |(?!{_COUNTS}|$))"
    rf"|[●○◎◆◇■□▶►▼・•◦【\[<〈《\ufffd](?![▲△+-]?{_AMOUNT})|-(?!{_AMOUNT}|$))",
)
NOTE = Cue(
    "«※»税込 «(注1)»単価 «α:»0.1 «★»は値引き後", r"^(?:[※*↓]|[★☆](?=印|[はの:])|\(?注\d?[).:]|\([※*]\d?\)|[A-Cαβγ]:)"
)
FOOTNOTE_MARK = Cue(
    "単価«※1» 4月分«(注)» 1.20«★»",
    r"[★☆]|\((?:注|※|\*)(\d{0,2})\)|(?:[※*]|注(?=\d))(\d{1,2}(?:,\d)*(?![\d.,円銭月])|\d(?=20\d\d年))?",
)
SENTENCE = Cue("決まり«ます» 税込«。»", r"。|(?:です|ます|ません|ました|ください)\)?$")
UNIT_NOTE = Cue(
    "«(単位:»銭/kWh) (円、税込) (円/kWh)",
    r"^[(\[【※]?単位[:;は]|^[(\[][^()]*[円銭][^()]*[、・,][^()]*[)\]]$|^[(\[][円銭]/kWh[)\]]$|^\(税[込抜].*[円銭].*\)$",
)
ANNOUNCES = Cue(
    "単価の«お知らせ» 単価«について(5月分)» «過去の»単価",
    r"^過去の|(?:お知らせ|ご案内|ご連絡|について|通知書?|一覧表?|推移)(?:(?:いた)?します)?[】\]]?(?:[(【\[~].{0,40})?(?:[|-].{0,40})?$",
)
POINTS_ELSEWHERE = Cue(
    "«(関連)»5月分 詳しくは«こちら» 5月分«(PDF:63KB)»",
    r"^\W?[(【\[](?:関連\p{Han}*|報道発表|プレスリリース|リンク|前の?記事|次の?記事)[)】\]](?=.)|^(?:前|次)の(?:記事|お知らせ)|こちら|[(\[][^()]*(?:PDF|\d[KM]B)[^()]*[)\]]$",
)
OTHER_DOCUMENT = Cue(
    "電気需給«約款»", r"(?:約款|規約|要綱|決算短信|報告書|説明書|契約書|請求書|仕様書)(?:\(.{0,20}\)|\[.{0,20}\])?$"
)
PAGE_NUMBER = Cue(
    "-1- 2/3 P.4", r"^(?:-\d{1,3}-|(?i:p\.?|page)?\d{1,3}(?:/\d{1,3})?(?:ページ|頁)?|\(?(?:次|前)(?:ページ|頁).{0,6})$"
)
PRINT_STAMP = Cue(
    "12/20/26,4:45AM 2024/05/019:30 https://example.jp/a 2/3",
    r"\d{1,4}[/.-]\d{1,2}[/.-]\d{1,4},? ?(?:午[前後])?\d{1,2}:\d\d(?::\d\d)?(?:[AP]M)?|(?:https?|file)://\S+|about:blank|^\d{1,3}/\d{1,3}(?:ページ)?$",
)
"""What a browser prints at the top and foot of a sheet."""
LISTS = Cue("及び 、", r"及び|および|並びに|ならびに|[、・/とや&]")
RESTATES = Cue("«算定»方法", r"算定|算出|計算|参考|内訳|貿易|再掲")
"""A heading with one of these words repeats figures; other headings may set theirs apart."""
INTRODUCES = Cue(
    "«下表のとおり»です «次の値引き単価»を",
    r"(?:以下|下記|次|下表|次表)(?:の(?:とお|通)り|のよう|に(?:お?示|記載)|となり|になり|です|の[^、。]{0,12}単価)",
)
POINTS_BELOW = Cue("«次の»", r"(?:以下|下記|次|下表|次表)の「?$")
"""Before the name of what a table holds."""
HEADS_TABLE = Cue("«区分»燃料費調整単価", r"^(?:区分|(?:契約)?種別|項目|エリア)")
PART_OF = Cue("«うち»値引き", r"うち|再掲")

# Brackets and pairs
BRACKET_NOTE = Cue(
    "()内は値引き前 []は再掲 括弧書きは税込",
    r"(?:(?P<open>[(\[<〔【])[)\]>〕】](?:内|書き?|の(?=数値|単価|値)|(?=は))|(?:括弧|かっこ|カッコ)(?:内|書き?))(?P<meaning>[^。]*)",
)
ROWS_NOTE = Cue("上段:税抜、下段:税込", r"上段(?P<upper>[^。]*?)下段(?P<lower>[^。]*)")
MINUS_IN_WORDS = Cue(
    "«マイナス調整» «減算»額 («▲円»/kWh)", r"[▲△][円銭]|マイナス(?:調整(?!基準)|単価)|\(マイナス\)|減算|減額調整"
)
"""Over figures that are printed without their sign."""
MINUS_AFTER = Cue("«(マイナス)» «(減)» «(▲)»", r"[(\[【](?:マイナス(?:調整)?|減[額算]?|値下げ|下落|[▲△▼↓-])[)\]】]")
"""In brackets right after one."""
IS_MINUS = Cue("マイナス調整 (マイナス調整単価)", r"^\(?マイナス調整(?:単価)?\)?$")
"""A label that says nothing else gives them that sign."""
ALL_MINUS = Cue(
    "単価«(マイナス調整)» 今月は«マイナス調整とな»ります",
    r"(?<!(?:場合|とき|際|ば|ると)[^。]*)(?:\(マイナス調整\)|(?<=[は、])マイナス調整(?:とな|にな|です|を行い|いたし))",
)
"""Said of this month's prices, and under no condition."""
ADJUSTS_BY = Cue("«をマイナス調整»します «のプラス調整»", r"^[をの]?(?:(?P<minus>マイナス)|プラス)調整")

# Between a label and its amount
GLUE = Cue(
    "は、 のお客さまの場合 につきましては",
    rf"(?:に(?:ついて|つきまして|おける|おいて|適用する|適用される|用いる|関して)|{NEUTRAL_WORDS}|[\W\dA-Za-z①-⑳]|と?なる|である|なお|また|それぞれ|いずれも|ともに|共に|[当弊]社"
    r"|以下|下記|上記|中|[はがをのでもにへ]|まで|分|等|約|及び|および|など)*+",
)
FROM_THE_ABOVE = Cue("«上記金額から»", r"(?:上記|上表|表)の?(?:燃料費等?調整)?(?:金額|単価)?(?:から|より)、?$")
PRICE_BY = Cue("統計«による単価»", r"(?:による|にもとづく|に基づく)(?:燃料費等?調整)?単価")
USED_IN_A_SUM = Cue("«計算には»", r"(?:計算|試算|算定)(?:に(?:は|あた)|では)|[を、](?:使い|用い|含み)ま|含んで")
STATES = Cue("0.03«円です» 1.20«円/kWh»", r"[円銭](?:/\w+)?\)?(?:です|とな|にな|とし|とい|$)")
DISCOUNT = Cue("«県の補助»により", lookalikes.DISCOUNT)
TOPIC = Cue("«は»、", r"^[」』]?(?:について|につきまして)?[はが]")
OWN_SUBJECT = Cue("«額は»", r"[\p{Han}\p{Katakana}](?<!場合|様|分|月|回|圧)(?:は(?!じ)|(?<![上下])が[、|]*$)")
OBJECT = Cue("«から» «に»", r"^[」』]?(?:から|より|に(?!つ|お|関)|と(?=の|比|同|は))")
"""After a label that the next amount is taken from or added to."""
COMPARED = Cue("«に比べ» «から»", r"^の?(?:単価)?(?:[とに](?:比べ|比較|くらべ|対し|代わ)|比|より|から)")
NOT_ITS_MONTH = Cue("«と同»じ «から据»え置き «を»上回る", r"^の?(?:単価)?(?:と同|と変わ|同様|に引き?続|に続|から据|を)")
"""After a month that the next amount is only set against."""
BY_WAY_OF = Cue("による 」による", r"^[」』]?(?:による|に伴う|にともなう)$")
GIVES_WAY = Cue("«から3»円に", r"^から、?[▲△+-]?\d")
"""After the old one of two amounts."""
EXAMPLE = Cue("«例えば»単価が", r"例えば|たとえば|仮に|\((?:計算|算定)?例\d?\)|(?<!\p{Han})例\d?[:)]")
COMPARES = Cue("前月に«比べ»", r"比べ|比較|くらべ|[月分](?:より|から)|前月|先月")

# After an amount
ASSERTS = Cue(
    "«で»す «とな»ります «を適用»",
    r"^(?:$|[、。・/,;)」\]※*★☆→]|で|と(?:な|し|す|いた|決|算|確|させ|設|、|$)|に(?:な|決|改|変|設|確)|[をが](?:適用|用い)|のまま|及び|および)",
)
MOVES = Cue(
    "«の値上»がり «低下»",
    r"^(?:の|程度|ほど|だけ|分|[をが])?(?:値[上下]|増|減|上昇|下落|低下|引き?[上下]|安|高[くい]|低[くい]|[上下]が|[上下]げ|アップ|ダウン|プラス|マイナス|加算|上乗せ|差し?引|変動)",
)
UP_OR_DOWN = Cue("«の値上»がり", r"^(?:の|程度|ほど)?(?:値[上下]|上昇|下落|低下|安|高|低|[上下]が|アップ|ダウン|変動)")
"""A movement, and not a way to give the price's own sign."""
RISES_OR_FALLS = Cue("«上がる»と «上昇す»ると", r"^(?:値?[上下]が[るっりれ]|(?:上昇|下落|低下|変動)[すし])")
"""A verb, and not the first word of the next amount's label."""
SUPPOSES = Cue(
    "«を上回»る «の場合»",
    r"^(?:を(?:[上下]回|超|こえ)|以[上下]|未満|として|とみな|と見な|と仮定|[^。、円]{0,20}(?:場合|とき))",
)
LEVIES = Cue(
    "«を申し受»けます «を別途加算»",
    r"^[をが]、?(?:[^。、\d]{0,12}に)?(?:別途|さらに)?(?:申し受|ご?請求|いただき|頂|加算|上乗せ|かかり)",
)
ON_EVERY_BILL = Cue("«燃料費»調整額 «託送»料金", r"燃料費|燃調|離島|賦課金|託送|電力量料金|電気料金")
NAME_OF_A_CHARGE = Cue("別途、«再エネ調達費»として", r"(?r)(?:(?!別途)[\p{Han}\p{Katakana}ー]){2,}(?:費|料|金|額)")
DEDUCTS = Cue(
    "«を減じ»ます «を燃料費調整単価から差し引き»ます «値引き»します",
    r"^(?:分|ずつ)?[をのが]?、?(?:[^。、\d]{0,16}(?:から|より)、?)?(?:さらに|別途)?(?:減じ|差し?引[いきか]|割り引|引き?下げ|(?:値引き?|割引き?|控除|減額|補助|支援|軽減)(?=[しをとでが。、)]|いた|され|$))",
)
IS_BASE = Cue("«から変動»した", r"^(?:から変動|との差を|を下回った場合|を下回る場合|を基準)")
IS_CAP = Cue("«を上限»とし", r"^(?:[をが]上限|で頭打ち)")
TAKEN_AS = Cue("«とみな»し", r"^(?:として|とみな|と見な|とし|とする|といた)")
DEBIT_DISCOUNT = Cue("«口座振替割引»は", r"口座振替割引")

GOVERNMENT = Cue(
    "«政府»の", r"政府|(?<![中四全])国[のにがか]|激変緩和|負担(?:軽減|緩和)|酷暑|料金支援|経済対策|経済産業省"
)

# A worked formula
LESS_AVERAGE = Cue("«-平均燃料価格»)", r"^\)?[ー―-](?:離島)?平均燃料価格(?![(:]?\d)")

# A worked bill
PRODUCT = Cue("17.14円«×120kWh=»", r"×(\d[\d,]{0,8})(?i:kwh)=")
USAGE = Cue("ご使用量250kWh", r"ご使用量(?:\(.*?\))?:?(\d[\d,]{0,8})(?i:kwh)")
WHOLE_BILL = Cue("お«支払»い額", r"支払|請求|^電気料金$")
BILL_LINES = {
    BillLine.BASIC_CHARGE: Cue("基本料金", r"基本料金"),
    **{BillLine(f"tier{n}"): Cue(f"«第{n}段»階", rf"第{n}段|{n}段(?:階|目|料金)") for n in (1, 2, 3)},
    BillLine.SUBTOTAL: Cue("小計", r"小計"),
    BillLine.TOTAL: Cue("ご«請求»額", r"支払|請求|合計|^電気料金"),
    BillLine.ENERGY_CHARGE: Cue("電力量料金", r"^計|電力量料金"),
    BillLine.ADJUSTMENTS: Cue("«燃料費等調整»額", r"燃料費等調整"),
    BillLine.FUEL: Cue("«燃料費調整»額", r"燃料費調整"),
    BillLine.ISLAND: Cue("«離島»調整額", r"離島|ユニバーサル|サービス調整"),
    BillLine.DISCOUNT: Cue("«口座振替»割引額", r"口座振替"),
    BillLine.SURCHARGE: Cue("再エネ«賦課金»", r"賦課金"),
    BillLine.RELIEF: Cue("政府支援", RELIEF),
}
RED_IS_MINUS = Cue(
    "赤字はマイナス 赤色の数値は負の値 マイナスは赤字",
    r"[赤朱](?:字|色|文字|書き?)[^。、]{0,10}?(?:マイナス|負の?[値数])|(?:マイナス|負の?[値数])[^。、]{0,8}?[赤朱](?:字|色|文字|書)",
)
MAY_BE_A_NOTICE = Cue("«燃料»費 «調整»額 «単価» 1«kWh»", r"燃[料調]|調整|単価|離島|kWh")
"""Loose enough for a page that OCR has half read."""
