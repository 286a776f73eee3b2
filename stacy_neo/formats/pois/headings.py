"""What the heading of a column means, in the main languages and in public registers."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

_HEADINGS = {
    "name": """name nom nome nombre naam navn namn nimi nafn nazwa název naziv név denumire
        название наименование назва име όνομα ονομασία 名称 名前 施設名 店舗名 名稱 站名 站点名称
        充电站名称 加油站名称 이름 명칭 충전소명 주유소명 시설명 상호 상호명 사업장명 nama tên ชื่อ
        الاسم اسم שם anzeigename stationsname standortname statnm title titel titre titolo título
        bezeichnung standortbezeichnung dénomination denominazione denominación designação
        locatienaam nomdusite rótulo""",
    "id": """id uuid identifiant identificador identificativo kennung ideess iditinerance nodeid
        statid 충전소id 고유번호""",
    "category": """kategorie catégorie categoria categorie kategori kategoria категория 分類 类别
        분류""",
    "brand": """brand marke marque enseigne marca bandiera bandeira rótulo merk merke märke mærke
        kjede marka značka бренд марка ブランド 品牌 상표 브랜드""",
    "operator": """operator betreiber opérateur exploitant operatore gestore operador operadora
        beheerder cpo operatør operatör operaattori provozovatel оператор 運営者 事業者 运营商
        운영기관 businm evnetwork controllername aménageur""",
    "opening_hours": """openinghours hours öffnungszeiten oeffnungszeiten horaires
        horairesouverture orari orario orariapertura horario horarios openingstijden åpningstider
        öppettider åbningstider aukioloajat godzinyotwarcia часыработы режимработы 営業時間
        营业时间 영업시간 이용가능시간 accessdaystime""",
    "address": """address fulladdress streetaddress addressline1 adresse anschrift indirizzo
        dirección domicilio endereço morada adres adress osoite adresa адрес адреса διεύθυνση 住所
        所在地 所在地連結表記 地址 주소 도로명주소 소재지도로명주소 충전소주소 alamat addr""",
    "street": """street straße rue calle rua straat straatnaam gata gatenavn katu ulica ulice улица
        thoroughfare""",
    "housenumber": """housenumber hausnummer hausnr civico numerocivico huisnummer husnummer
        numerdomu buildingnumber""",
    "postcode": """postcode postalcode zip zipcode postleitzahl plz codepostal
        consolidatedcodepostal cp cap códigopostal codpostal cep postnummer postinumero kodpocztowy
        psč индекс 郵便番号 邮编 우편번호""",
    "city": """city town posttown ort stadt ville commune consolidatedcommune comune città localidad
        ciudad municipio localidade cidade plaats woonplaats poststed postort kaupunki miasto
        miejscowość město город 城市""",
    "lat_lon": """latlon latlng latlong geopoint geopoint2d geolocation gps koordinaten coordonnées
        coordonnéesgps coordinate coordenadas coördinaten koordinater współrzędne координаты 座標
        위도경도 위경도 position""",
    "lon_lat": "lonlat lnglat longlat coordonnéesxy xy 经纬度 經緯度",
}
"""For each meaning its headings, the best first, without spaces and without the filler words."""

_AXES = {
    "lat": """lat latitude ylatitude y breitengrad breite latitudine latitud breedtegraad breedte
        breddegrad bredde breddgrad leveysaste szerokość šířka szélesség enlem широта πλάτος 緯度
        纬度 위도 lintang ละติจูด""",
    "lon": """lon lng long longitude xlongitude x längengrad laengengrad länge laenge longitudine
        longitud lengtegraad lengte lengdegrad lengde längdgrad længdegrad pituusaste długość délka
        hosszúság boylam долгота довгота μήκος 経度 经度 經度 경도 bujur ลองจิจูด""",
}
_FILLERS = """of the de des du la le l d del della dell di da do der van n info station stations
    site location place poi store shop business facility venue trading forecourt forecourts
    charge charging charger device fuel gas pharmacy restaurant branch standort tankstelle
    ladestation ladeeinrichtungs ladeeinrichtung filiale apotheke établissement lieu impianto
    stazione farmacia estación estação posto locatie stacji obiektu станции объекта азс fields"""
"""Words that only say what kind of thing the list holds, as in "Station Name" or "idImpianto"."""
_DEGREES = "wgs wgs84 84 epsg 4326 dd deg degrees decimal n e o"

MEANINGS = (*_AXES, *_HEADINGS)
POINTS = ("lon_lat", "lat_lon")
"""The meanings of a column that holds both degrees."""
Named = Mapping[str, str]
"""For some of the meanings, the heading of the column that the user has named."""
NAME_THEM = "Name those with degrees, as in --column lat=North --column lon=East."

_MOST_CHARACTERS = 100
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?=[緯纬経经經]度|[위경]도)")
_REMARK = re.compile(r"(?<=.)[(\[].*")
_WITHIN_ADDRESS = re.compile(r".*address(info)?\.", re.IGNORECASE)


def _words(text: str) -> list[str]:
    """In lower case and without accents."""
    apart = _WORD_BREAK.sub(" ", unicodedata.normalize("NFKC", text))
    letters = unicodedata.normalize("NFD", apart.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if unicodedata.category(c) != "Mn"))


def _ranks(headings: str) -> dict[str, int]:
    return {"".join(_words(each)): rank for rank, each in enumerate(headings.split())}


_RANKS = {meaning: _ranks(headings) for meaning, headings in (_AXES | _HEADINGS).items()}
_FILLER_WORDS, _DEGREE_WORDS = _ranks(_FILLERS), _ranks(_DEGREES)


@lru_cache(maxsize=1 << 12)
def _meanings_of(heading: str) -> dict[str, tuple[int, int]]:
    """Each with how well it fits: the lower the better."""
    if len(heading) > _MOST_CHARACTERS:
        return {}
    words = _words(_REMARK.sub("", _WITHIN_ADDRESS.sub("", heading)))
    telling = [word for word in words if word not in _FILLER_WORDS]
    # "nom_enseigne" is the brand, and not the name.
    unnamed = [word for word in telling if word not in _RANKS["name"]]
    return {
        meaning: (ranks[spelling], len(words))
        for meaning, ranks in _RANKS.items()
        for spelling in map("".join, (unnamed * (meaning != "id"), telling, words))
        if spelling in ranks and meaning not in _AXES
    }


def columns_for(meaning: str, headings: Iterable[str]) -> list[str]:
    """Those that have this meaning, the best first."""
    fitting = [heading for heading in headings if meaning in _meanings_of(heading)]
    return sorted(fitting, key=lambda heading: _meanings_of(heading)[meaning])


def coordinate_pairs(headings: Iterable[str]) -> list[tuple[str, str]]:
    """Latitudes and longitudes whose headings are otherwise alike, as "site.lat" and "site.lng"."""
    found: dict[str, dict[tuple[str, ...], str]] = {axis: {} for axis in _AXES}
    for heading in headings:
        words = _words(heading) if len(heading) <= _MOST_CHARACTERS else []
        for axis, by_rest in found.items():
            rest = [word for word in words if word not in _RANKS[axis]]
            if rest != words:
                by_rest.setdefault(tuple(w for w in rest if w not in _DEGREE_WORDS), heading)
    lats, lons = found.values()
    return [(lat, lons[rest]) for rest, lat in lats.items() if rest in lons]


def place_columns(headings: Iterable[str]) -> list[str]:
    """The one or two columns that seem to hold the place, if any do."""
    names = list(headings)
    points = [heading for key in POINTS for heading in columns_for(key, names)]
    return list(next(iter(coordinate_pairs(names)), points[:1]))


def count_meanings(headings: Iterable[str]) -> int:
    """How much a row is like a header. A lone X or Y is as likely a value."""
    names = [heading for heading in headings if len(heading) > 1]
    meanings = {meaning for name in names for meaning in _meanings_of(name)}
    return len(meanings) + 2 * bool(coordinate_pairs(names))
