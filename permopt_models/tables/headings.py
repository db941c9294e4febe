"""What the words of a heading say. They choose only among readings that the contents allow."""

import re
from functools import lru_cache

_THING = (
    r"(node|vertex|item|name|id|var|variable|site|city|person|object|user|gene|protein|author"
    r"|word|team|player|student|guest|department|dept|machine|station|location|room|account)"
)
_NUMBER = r"(id|no|nr|num|number|code|key)"
LABEL = re.compile(
    r"((blade|item|part|site|node|sample) )?(name|label|id|serial|serial (no|number)|s n|sn)"
    r"|blade|item|part|site|node|sample|blade (no|nr|number)"
)
NAME = re.compile(
    r"who|(\w+ ){0,4}(names?|nom|nombre|nome|naam|namn|navn|имя|姓名|名前|氏名)( \w+){0,2}"
)
IDENTIFIER = re.compile(
    rf"(.* )?(ids?|uid|uuid|code|key|zip|zipcode|postcode|fips|sku|serial|index|phone|tel|mobile)"
    rf"|(id|serial) .*|.+ {_NUMBER}|{_THING} ?id|seriennummer|nummer|fid|objectid"
)
COUNTED = re.compile(
    r"customer|client|patient|subject|participant|employee|student|player|store|shop|plot|grave"
    r"|member|pupil|runner|bib"
)
ROW_NUMBER = re.compile(r"|n|no|nr|num|number|row|index|idx|point|rowid|level 0|1|edge|link")
ENTITY = re.compile(
    rf"(.* )?({_THING}|friend|neighbou?r|parent|child|sender|receiver|recipient|caller|callee"
    rf"|follower|followee|citing|cited|winner|loser|ego|alter|row|col|column)s?( ?\w| {_NUMBER})?"
    r"|.+ id"
)
MEASURE = re.compile(
    r"[xyz]\d?|.*\b(height|weight|mass|age|width|length|depth|size|area|volume|score|rating|price"
    r"|cost|income|salary|speed|temp|temperature|pressure|amount|east|easting|north|northing|rank"
    r"|grade|skill|capacity|population|revenue|sales|points|value"
    r"|lat|latitude|lon|lng|long|longitude|coord|coordinate|x|y)s?\b.*"
)
WEIGHT = re.compile(
    r"(edge )?(w|weights?|value|similarity|strength|count|d|dist|distance|flow|freq|trips)"
)
_SUMMARY = (
    r"totals?|totale|totaal|sum|summe|somme|suma|gesamt|mean|average|avg|mittelwert|moyenne|median"
    r"|minimum|maximum|count|std|stdev|итого|всего|разом|Σ"
)
# The whole label of a summary; and a word that is a hint, if the numbers agree.
TOTAL = re.compile(
    rf"((grand|sub)[ -]?)?({_SUMMARY}|min|max)( (mass|weight|cost|result|dev|of .*|\(.*\)))?\W*",
    re.I,
)
SUMMARY_WORD = re.compile(
    rf"\b({_SUMMARY}|subtotal|all|overall|range|sd|deviation|variance|\w*schnitt|promedio|m[eé]dia"
    r"|gemiddelde|среднее)\b|合計|合计|平均",
    re.IGNORECASE,
)
DISTANCE = re.compile(
    r"\b(d|dist|distances?|dissimilarit(y|ies)|km|miles|met(re|er)s"
    r"|(travel|driv|walk|transit)\w* (times?|minutes))\b"
)
EFFORT = re.compile(r"\b(times?|min|minutes|hours|duration|length|costs?)\b")
SIMILARITY = re.compile(
    r"\b(similarit(y|ies)|strength|affinity|corr|correlations?|co ?occurrences?|adjacency)\b"
)

_START, _END = r"(source|src|from|start|origin|tail)", r"(target|dst|dest|destination|to|end|head)"
_OF_A_THING = rf"( ?({_THING}|{_NUMBER}))*"
_ENDS = re.compile(
    rf"{_START}{_OF_A_THING};{_END}{_OF_A_THING}|i;j|u;v|{_THING} ?[1ai];{_THING} ?[2bj]"
    r"|(from|source|src) (?P<after>.+);(to|target|dst) (?P=after)"
    r"|(?P<before>.+) (from|source|src);(?P=before) (to|target|dst)"
    r"|von;nach|level 0;level 1|index;variable"
)


@lru_cache(maxsize=1 << 12)
def heading_key(heading: str) -> str:
    """A heading's words, without case, punctuation and bracketed unit."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"[\[(].*?[\])]", "", heading))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def all_words(text: str) -> str:
    """As `heading_key`, but with what is in brackets."""
    return heading_key(re.sub(r"[\[\]()]", " ", text))


def are_end_headings(first: str, second: str) -> bool:
    """Whether two heading keys name the ends of an edge, as source and target do."""
    return bool(_ENDS.fullmatch(f"{first};{second}"))


def heads_names(heading: str) -> bool:
    return bool(LABEL.fullmatch(key := heading_key(heading)) or NAME.fullmatch(key))


def meaning_in(text: str) -> str | None:
    """Whether a heading or a title speaks of "distances" or of "similarities"."""
    words = all_words(text)
    if SIMILARITY.search(words) and not re.search(r"\bdist", words):
        return "similarities"
    return "distances" if DISTANCE.search(words) else None
