"""Tell which legacy code page a text was saved in."""

import re

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1254", "cp874", "cp932", "gb18030", "cp949", "cp850", "mac_roman"]

# A few accents are too little for statistics, but read rightly they all belong to one language.
_ALPHABETS = [
    ("cp1252", "àâæçéèêëîïôœùûüÿäöß"),  # French, German, Dutch
    ("cp1252", "áéíóúüñ¿¡ºª"),  # Spanish
    ("cp1252", "áàâãçéêíóôõúºª"),  # Portuguese
    ("cp1252", "àèéìòóù"),  # Italian
    ("cp1252", "åäöæøéü"),  # Nordic
    ("cp1252", "äöõüšž"),  # Estonian
    ("cp1250", "áčďéěíňóřšťúůýž"),  # Czech
    ("cp1250", "áäčďéíĺľňóôŕšťúýž"),  # Slovak
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "čćđšž"),  # Croatian, Slovene
    ("cp1250", "ăâîşţ"),  # Romanian
    ("cp1254", "çğıİöşüâîû"),  # Turkish
    ("cp1252", "áðéíóúýþæö"),  # Icelandic
]
# Marks that occur in any language, such as in 90°, Ø8, m³ or ¾".
_SYMBOLS = re.compile(
    rb"[\x80\x84\x85\x91-\x97\xa0\xa7\xa9\xab\xae\xb0\xb1\xb5\xb7\xbb\xd7]|\xd8(?= ?\d)|"
    rb"(?<![a-z\x80-\xff])(?:[cm]?m[\xb2\xb3]|[\xbc-\xbe](?![a-z]))"
)


def legacy_readings(data: bytes) -> list[tuple[str, str]]:
    """The (code page, text) readings that are possible, likeliest first."""
    readings = {}
    for code_page in CODE_PAGES:
        try:
            readings[code_page] = data.decode(code_page)
        except UnicodeError:
            continue
    best = _by_alphabet(data, list(readings)) or _by_statistics(data)
    return sorted(readings.items(), key=lambda reading: reading[0] != best)


def _by_alphabet(data: bytes, possible: list[str]) -> str | None:
    if (
        len(re.findall(rb"[\x80-\xff]{5}|(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}(?![A-Za-z\x80-\xff])", data[:100_000]))
        > 1
    ):
        return None  # Another script.
    accents = bytes(byte for byte in set(_SYMBOLS.sub(b"", data)) if byte >= 0x80)
    for code_page, letters in _ALPHABETS:
        if code_page in possible and set(accents.decode(code_page)) <= set(letters + letters.upper()):
            return code_page
    return None


def _by_statistics(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    if len(re.findall(rb"[\x80-\xff]{3}", data[:100_000])) < 2:
        return None
    best = from_bytes(data, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else None
