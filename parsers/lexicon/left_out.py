"""The few things that are left out when a notice's wording is compared. docs/wording.md lists them."""

from parsers.lexicon.entries import Cue

_ERA_YEAR = r"(?:平成|令和|(?<![A-Za-z])[HR]\.?)(?:\d{1,2}|元|[一二三四五六七八九十]{1,3})"
_YEAR = rf"(?P<year>{_ERA_YEAR}|(?<![\d,.])(?:19|20)\d\d|二〇[〇一二三四五六七八九]{{2}})"
_AGAIN = rf"(?:\((?:{_ERA_YEAR}|20\d\d)年?\))?"
_MONTH = r"(?P<month>1[0-2]|0?[1-9])"
_NAMED_MONTH = r"(?P<month>1[0-2]|0?[1-9]|十[一二]?|[一二三四五六七八九])"
_DAY = r"(?P<day>3[01]|[12]\d|0?[1-9])"
_WEEKDAY = r"\([月火水木金土日](?:曜日?|・祝)?\)"
_HOUR = rf"(?:{_WEEKDAY})?(?: ?\d\d?:\d\d(?::\d\d)?)?"
_NO_AMOUNT = r"(?![\d円銭%倍割]|[.,]\d|k[Wl])"
ENGLISH_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ENGLISH_MONTH = rf"(?P<month>{'|'.join(ENGLISH_MONTHS)})[a-z]{{0,6}}"
_SLASHED = rf"(?<![\d/.,]){_MONTH}/{_DAY}(?![\d/])"

DATE = Cue(
    "«2025年5月»分 «令和7年5月20日(火)» «5月末日» «1»~«3月» «2025/5/20» «2025-05» «2025年度» «4/28»更新 ~«5/9» «4/28» ©«2025»"
    " a_«202505».pdf Sent:«Tuesday,May20,20253:02PM»",
    rf"(?:{_YEAR}{_AGAIN}年{_AGAIN}|(?<![\d.,])){_NAMED_MONTH}月(?!につき|あたり|当た?り)"
    rf"(?:(?:{_DAY}|末)(?P<of_day>日)(?:{_WEEKDAY})?(?:~\d\d?日)?{_HOUR})?"
    rf"|(?:{_YEAR}年|(?<![\d.,※*注])){_MONTH}(?=(?:[~・、,-]\d\d?){{1,11}}月)"
    rf"|{_YEAR}(?P<joint>[/.-]){_MONTH}(?:(?P=joint){_DAY}(?P<of_day>))?{_NO_AMOUNT}{_HOUR}"
    rf"|{_YEAR}{_AGAIN}年{_AGAIN}(?P<fiscal>度)?|(?<=(?i:©|\(c\)|copyright)(?:\d{{4}}[~-])?){_YEAR}(?!\d)"
    rf"|(?<!の){_SLASHED}(?P<of_day>)(?={_WEEKDAY}|~|まで|から|以降|付|時点|現在|更新|[公発]表|掲載|発行|検針){_HOUR}"
    rf"|(?<=~){_SLASHED}(?P<of_day>){_HOUR}|(?<=^|\(|[日新表行限]:?){_MONTH}/(?P<day>1[3-9]|2\d|3[01])(?P<of_day>)(?=\)?$)"
    rf"|(?<![\d,.])(?P<year>20\d\d)(?P<month>1[0-2]|0[1-9])(?:(?P<day>[0-3]\d)(?P<of_day>))?(?=_|\.[a-z])"
    rf"|(?<=:)[A-Z][a-z]{{2,5}}day,{_ENGLISH_MONTH}{_DAY}(?P<of_day>), ?(?P<year>20\d\d){_HOUR}(?:[AP]M)?",
)
"""1/3 is a fraction, unless what stands around it makes it a day."""
RANGE = Cue("~ 分から 月分-", r"(?:月?分)?(?:[~―ー-]|から|より)")
"""All that stands between the two ends of a run of months."""
ONWARD = Cue("«分から» «分の料金より» «検針分以降»", r"^[^、。\d]{0,6}?(?:から|より|以降|以後)")
OF_TRADE_PRICES = Cue(
    "«の平均»燃料価格 «までの貿易»統計", r"^(?:まで)?\)?の?(?:3[かヶカ]月間?の?)?(?:平均|貿易|燃料価格|実績)"
)
"""After months that are not months of billing."""
OTHER_MONTH = Cue("«先月»分 «翌月»", r"(?P<two_back>[前先]々月)|(?P<back>[前先]月|前回)|(?P<ahead>[翌来次]月)")

ADDRESS = Cue("(«https://example.jp/a?b=1»)", r"(?:https?://|www\.)[!#-'*-;=?-Z_a-z~]+")
FILE_SIZE = Cue("(PDF:«63KB») «1.2MB»", r"\d[\d.,]{0,12}(?:[KkM]i?B|[キメ][ロガ]バイト)")
PUNCTUATION = Cue("«、» «。» «,» «.»", r"[、。 ]|(?<!\d)[,.](?!\d)|(?<=\d)[,.](?!\d)|(?<!\d),")
PAGE_NUMBER = Cue(
    "-1- P.4 2/3ページ Page1of2",
    r"-\d{1,3}-|(?i:p\.?|page)\d{1,3}(?:(?:/|of)\d{1,3})?|\d{1,3}(?:/\d{1,3})?(?:ページ|頁)",
)
BARE_PAGE_NUMBER = Cue("2 2/3 (2/3)", r"\(?\d{1,3}(?:/\d{1,3})?\)?")
"""Only in a margin."""
MENU = Cue(
    "«gnav» global-«menu» «breadcrumb»s",
    r"(?i)(?<![a-z])(?:g|global|main|sub|site|side|header|footer|local)?(?:nav(?:i|bar|igation)?|menu(?:bar)?)(?![a-z])|breadcrumb|pankuzu|topic-?path",
)
"""In the role, the id or a class of a page's element."""

IN_ANY_LABEL = Cue(
    "«お知らせ» «について» «(» «の»",
    r"お知らせ|ご案内|ご連絡|について|および|及び|における|に適用する|[のとはが分]|以上|^記$|まで|算定|計算|による|等"
    r"|(?<![A-Za-z])[A-H](?![A-Za-z])|\([ア-ク]\)|[()\[\]【】<>〈〉《》〔〕「」『』:;/・、。,.~| ]",
)
"""It holds a label's words together, and says nothing of its own."""
QUALIFIES = Cue("ご«参考»", r"参考")
"""It does not change what a label names, and still says something of the price."""
NARROWS = Cue(
    "低圧«以外» 従量«電灯»B 高«圧A» 1.20«円~»",
    r"以外|除く|対象外|電灯|動力|圧電力(?!量)|圧\(?[A-H](?![A-Za-z])|(?:円|銭|/kWh|\.\d\d)(?:~|以上|まで|等)",
)
"""In a label: it says whom a figure is for, or how far it holds, and no field of the figure shows that."""
BLANK = Cue("― -円", r"[―ー-]+円?")

COMPARISON = Cue("«前月»より 4月分に«比べ»", r"前の?月|先月|前回|[前昨]年|比べ|くらべ|比較|[月分]比|との差")
FROM_A_MONTH = Cue(
    "4«月分より»0.20円の値下がり", r"月分?(?:の単価)?(?:より|から)(?=.{0,60}(?:値?[上下]がり|上昇|下落|低下|[安高]く))"
)
CHARGED = Cue(
    "差額«5銭を別途精算します»",
    r"\d[円銭][^。、\d]{0,16}?(?:精算|清算|加算|減算|上乗せ|請求|徴収|返金|還元|申し受け|差し引き|加え)(?:し|いたし|され|させていただき)?ます",
)
"""An amount that is charged or paid back is no comparison, and no model bill."""
HOUSEHOLD = Cue(
    "«モデル»料金 ご«家庭» 月«260kWh» «計算例»",
    r"モデル|家庭|世帯|(?:平均|標準|一般)的な|\d{3}(?i:kwh)|(?:計算|試算)例",
)
THE_ADJUSTMENT = Cue(
    "«燃料費調整»単価 «燃調» «調整単価» «単価に誤り»",
    r"燃料費等?調整|燃調|調整(?:単価|額)|離島ユニバーサル"
    r"|(?:単価|お知らせ|ご案内|月分)[^。]{0,30}?(?:誤[りっ記]|間違|訂正|撤回|取り?消|取り下げ|差し?替|無効)",
)
"""By its name, or as a price or a notice that was wrong."""
INTRODUCTION = Cue(
    "«見本でんきの山田です» «見本でんき営業部の山田と申します»",
    r"(?<=^|[。\n])[^。\nはがを]{2,60}(?:です|でございます|と申します)",
)
"""How the writer of a mail says who they are."""
