"""The side of the road on which each country drives."""

_LEFT_HAND_COUNTRIES = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE "
    "KI KN KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC "
    "TH TK TL TO TT TV TZ UG VC VG VI WS ZA ZM ZW"
)


def drives_on_the_left(country: str | None) -> bool:
    return country in _LEFT_HAND_COUNTRIES.split()
