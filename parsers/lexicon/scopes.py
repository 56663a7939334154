"""How a sentence on an amount says when it applies, and which way it goes."""

from parsers.lexicon.entries import Cue

FROM = Cue("6月分«から» 6月分«以降»", r"(?<=[月分日])(?:から|より|以降|以後)")
UNTIL = Cue("9月分«まで»", r"(?<=[月分日])まで")
RAISES = Cue("«加算»します «上乗せ» «申し受け»ます", r"加算|上乗せ|申し受け|加え|値上|増額")
LOWERS = Cue("«差し引»いて «割引» «減算»", r"差し?引|割り?引|値引|減算|値下|減額|還元")
