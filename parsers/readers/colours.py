"""The colours that matter: accounts print a negative amount in red, and white does not show on paper."""


def is_red(red: float, green: float, blue: float) -> bool:
    """Each from 0 to 1."""
    return red > 0.6 and green < 0.35 and blue < 0.35


def is_red_code(colour: int) -> bool:
    """As 0xRRGGBB."""
    return is_red((colour >> 16 & 255) / 255, (colour >> 8 & 255) / 255, (colour & 255) / 255)


def is_white_code(colour: int) -> bool:
    return colour & 0xF0F0F0 == 0xF0F0F0
