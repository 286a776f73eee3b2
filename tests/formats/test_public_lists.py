"""Registers of chargers and fuel stations load as they are published. All rows are made up."""

import csv
import io
import json
import random
import warnings
import zipfile

import pandas as pd
import pyogrio
import pytest

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.pois.table import read_pois
from stacy_neo.model.tags import address_of, as_tags
from tests.support.networks import grid

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.errors.StacyWarning")

GERMANY = """\
Ladesäulenregister Bundesnetzagentur;;;
"Hinweis: Name, Ort
und Adresse";;;
;;;
Allgemeine Informationen;;;1. Ladepunkt
Ladeeinrichtungs-ID;Betreiber;Anzeigename (Karte);Straße;Hausnummer;Postleitzahl;Ort;Breitengrad;\
Längengrad;Standortbezeichnung;Öffnungszeiten;Öffnungszeiten: Wochentage;\
Öffnungszeiten: Tageszeiten;Steckertypen1;Nennleistung Stecker1;Steckertypen2;Nennleistung Stecker2
7;Strom AG;Volt;Am Hang;3;01067;Dorf;50,5;6,25;Hof;247;;;AC Typ 2 Steckdose;3,7;\
"DC Fahrzeugkupplung Typ Combo 2 (CCS); DC CHAdeMO";"150; 50"
8;Strom AG;;Weg;1;01067;Dorf;50,6;6,26;Parkhaus;Eingeschränkt;"Montag; Samstag";\
"08:00-18:00; 09:00-12:00";AC Schuko;2;;
9;Strom AG;;Weg;2;01067;Dorf;50,7;6,27;;Keine Angabe;;;AC Schuko;2;;
"""
ITALY = """\
Estrazione del 2026-03-01
idImpianto;Gestore;Bandiera;Tipo Impianto;Nome Impianto;Indirizzo;Comune;Provincia;Latitudine;\
Longitudine
7;"ALFA S.A.S.;Lampo;Stradale;Volt;VIA UNO 3;BORGO;MI;50.5;6.25
8;BETA;Lampo;Stradale;"DUE" NORD;VIA DUE;BORGO;MI;50.6;6.26
9;GAMMA;Lampo;Stradale;Tre;VIA TRE;BORGO;MI;NULL;NULL
10;DELTA S.R.L.";Lampo;Stradale;Quattro;VIA QUATTRO;BORGO;MI;50.7;6.27
"""
FRANCE = """\
nom_amenageur,nom_operateur,nom_enseigne,id_station_itinerance,nom_station,adresse_station,\
coordonneesXY,id_pdc_itinerance,puissance_nominale,prise_type_2,prise_type_combo_ccs,horaires
Mairie,Courant,Éclair,7,Volt,3 rue Une,"[6.25, 50.5]",E1,22,true,false,24/7
Mairie,Courant,Éclair,7,Volt,3 rue Une,"[6.25, 50.5]",E2,150000,FALSE,TRUE,24/7
Mairie,Courant,Éclair,Non concerné,Deux,rue Deux,"[6.26,50.6]",E3,22,true,false,
Mairie,Courant,Éclair,Non concerné,Trois,rue Trois,"[6.27,50.7]",E4,22,true,false,
"""
FRENCH_XML = """<?xml version="1.0" encoding="ISO-8859-1"?><pdv_liste>
<pdv id="7" latitude="5050000" longitude="625000" cp="01000" pop="R"><adresse>3 rue Une</adresse>
<ville>Pré</ville><prix nom="Gazole" id="1" valeur="1.799"/></pdv>
<pdv id="8" latitude="" longitude="" cp="01000" pop="R"/></pdv_liste>"""
SPAIN = {
    "IDEESS": "7",
    "Rótulo": "Volt",
    "Dirección": "CALLE UNO, 3",
    "C.P.": "02250",
    "Localidad": "ALDEA",
    "Horario": "L-V: 07:00-22:00; S: 24H",
    "Latitud": "50,500000",
    "Longitud (WGS84)": "6,250000",
    "Precio Gasoleo A": "1,799",
}
OPEN_CHARGE_MAP = {
    "DataProvider": {"ID": 1, "Title": "Anyone"},
    "OperatorInfo": {"ID": 2, "Title": "Courant"},
    "ID": 7,
    "AddressInfo": {"ID": 3, "Title": "Volt", "AddressLine1": "3 High St", "Town": "Ham"}
    | {"Latitude": 50.5, "Longitude": 6.25},
    "Connections": [
        {"ConnectionType": {"Title": "Type 2 (Socket Only)"}},
        {"ConnectionType": {"Title": "CCS (Type 2)"}, "PowerKW": 150},
    ],
}
BRITISH_FEED = {
    "site_id": "7",
    "brand": "Volt",
    "location": {"latitude": "50.5", "longitude": "6.25"},
    "prices": {"E10": 139.9},
}
CCS = {"socket:type2_combo": "yes", "socket:type2_combo:output": "150 kW"}

REGISTERS = {
    "Germany": (
        GERMANY.encode("cp1252"),
        {"id": "7", "name": "Volt", "operator": "Strom AG", "opening_hours": "24/7", **CCS}
        | {"socket:chademo:output": "50 kW", "socket:type2:output": "3.7 kW"},
        "Am Hang 3, 01067 Dorf",
    ),
    "Italy": (ITALY, {"id": "7", "name": "Volt", "brand": "Lampo"}, "VIA UNO 3, BORGO"),
    "Italy with bars": (
        ITALY.replace(";", "|").replace("Volt", "Volt | due"),
        {"name": "Volt | due", "Bandiera": "Lampo", "operator": '"ALFA S.A.S.'},
        "VIA UNO 3, BORGO",
    ),
    "France's chargers": (
        FRANCE,
        {"id": "7", "name": "Volt", "brand": "Éclair", "operator": "Courant", **CCS}
        | {"puissance_nominale": "22;150000", "socket:type2:output": "22 kW"},
        "3 rue Une",
    ),
    "France's prices": (
        "id;latitude;longitude;Code postal;pop;Adresse;Ville;horaires;geom;Prix Gazole\n"
        '7;5050000;625000;01000;R;3 rue Une;Pré;"{""jour"": []}";50.5, 6.25;1.799\n',
        {"id": "7", "Prix Gazole": "1.799", "opening_hours": None},
        "3 rue Une, 01000 Pré",
    ),
    "France's XML": (FRENCH_XML.encode("latin-1"), {"Gazole": "1.799"}, "3 rue Une, 01000 Pré"),
    "Spain": (
        json.dumps({"Fecha": "01/03/2026", "ListaEESSPrecio": [SPAIN]}),
        {"id": "7", "name": "Volt", "brand": "Volt", "Precio Gasoleo A": "1,799"}
        | {"opening_hours": "Mo-Fr 07:00-22:00; Sa 00:00-24:00"},
        "CALLE UNO, 3, 02250 ALDEA",
    ),
    "the United States": (
        "Fuel Type Code,Station Name,Street Address,City,ZIP,Access Days Time,Latitude,Longitude,"
        "ID,Federal Agency Name,EV Connector Types\n"
        "ELEC,Volt,3 Main St,Ham,05000,24 hours daily,50.5,6.25,7,Parks,CHADEMO J1772 J1772COMBO\n",
        {"id": "7", "name": "Volt", "opening_hours": "24/7"}
        | {"socket:type1_combo": "yes", "socket:type1": "yes", "socket:type2_combo": None},
        "3 Main St, 05000 Ham",
    ),
    "Britain's chargers": (
        "chargeDeviceID,name,latitude,longitude,buildingNumber,thoroughfare,street,town,"
        "deviceControllerName,connector1Type,connector1RatedOutputKW\n"
        "a1,Volt,50.5,6.25,3,High St,,Ham,Courant,CCS Type 2 Combo (IEC62196),150\n",
        {"name": "Volt", "operator": "Courant", **CCS},
        "High St 3, Ham",
    ),
    "a British feed": (
        json.dumps({"last_updated": "today", "stations": [BRITISH_FEED]}),
        {"id": "7", "brand": "Volt", "prices.E10": "139.9"},
        None,
    ),
    "Britain's prices": (
        "forecourts.node_id,forecourts.trading_name,forecourts.brand_name,"
        "forecourts.location.address_line_1,forecourts.location.latitude,"
        "forecourts.location.longitude\n7,Volt,Lampo,3 High St,50.5,6.25\n",
        {"id": "7", "name": "Volt", "brand": "Lampo"},
        "3 High St",
    ),
    "Open Charge Map": (
        json.dumps([OPEN_CHARGE_MAP]),
        {"id": "7", "name": "Volt", "operator": "Courant", "socket:type2:output": None, **CCS},
        "3 High St, Ham",
    ),
}


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "list"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_pois(path, category="fuel", **options)

    return run


def places(pois):
    return pois[["name", "lat", "lon"]].to_numpy().tolist()


@pytest.mark.parametrize("register", REGISTERS)
def test_a_register_gives_its_places_with_what_it_says_of_them(read, register):
    content, expected, address = REGISTERS[register]
    first = as_tags(read(content).iloc[0].dropna().to_dict())
    assert (first["lat"], first["lon"]) == ("50.5", "6.25")
    assert {key: first.get(key) for key in expected} == expected
    assert address_of(first) == address


def test_each_row_has_the_best_name_and_hours_that_it_gives(read):
    pois = read(GERMANY)
    assert pois["name"].tolist() == ["Volt", "Parkhaus", None]
    hours = ["24/7", "Montag 08:00-18:00; Samstag 09:00-12:00", None]
    assert pois["opening_hours"].tolist() == hours


def test_the_charge_points_of_a_station_are_one_place(read):
    assert places(read(FRANCE)) == [
        ["Volt", 50.5, 6.25],
        ["Deux", 50.6, 6.26],
        ["Trois", 50.7, 6.27],
    ]


def test_the_sheets_of_a_workbook_have_headings_of_their_own(tmp_path):
    sheets = {
        "Notes": {"Stand": ["March"]},
        "West": {"Naam": ["A"], "Breedtegraad": [50.5], "Lengtegraad": [6.25]},
        "Own": {"Nom": ["B"], "lat": [50.6], "lon": [6.26]},
    }
    path = tmp_path / "list.xlsx"
    for sheet, columns in sheets.items():
        pyogrio.write_dataframe(pd.DataFrame(columns), path, layer=sheet, append=path.exists())
    assert places(read_pois(path, category="fuel")) == [["A", 50.5, 6.25], ["B", 50.6, 6.26]]


def test_xml_may_come_alone_in_a_zip(read):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("prix.xml", FRENCH_XML.encode("latin-1"))
    assert read(packed.getvalue())["id"].tolist() == ["7"]


@pytest.mark.parametrize(
    "header",
    [
        "Naam;Breedtegraad;Lengtegraad",
        "Navn;Breddegrad;Lengdegrad",
        "Namn;Latitud;Longitud",
        "Nimi;Leveysaste;Pituusaste",
        "Nome do Posto;Latitude (WGS84);Longitude (WGS84)",
        "Nazwa stacji;Szerokość geograficzna;Długość geograficzna",
        "Наименование;Широта;Долгота",
        "名称;緯度;経度",
        "충전소명;위도;경도",
        "名称;纬度;经度",
        "NAME DER TANKSTELLE;BREITE;LAENGE",
        "n_station_name;Ylatitude;Xlongitude",
        "storeName;POINT_Y;POINT_X",
        "Dénomination;consolidated_latitude;consolidated_longitude",
    ],
)
def test_headings_in_the_main_languages(read, header):
    assert places(read(f"{header}\nVolt;50,5;6,25\n")) == [["Volt", 50.5, 6.25]]
    frame = pd.DataFrame([["Volt", 50.5, 6.25]], columns=header.split(";"))
    assert places(read_pois(frame, category="fuel")) == [["Volt", 50.5, 6.25]]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("A list\nWhat,Up,Along\nVolt,50.5,6.25", {"name": "what", "lat": "Up", "Lng": "Along"}),
        ("name,brand,x,y\nNo. 1,Volt,50.5,6.25", {"name": "brand", "lat": "x", "lon": "y"}),
        ('title,coordinates\nVolt,"[6.25, 50.5]"', {"lon_lat": "coordinates"}),
        ("title;Spot\nVolt;50,5 6,25", {"lat_lon": "Spot"}),
        ("name,x,y,Breite,Länge\nVolt,294000,5630000,50.5,6.25", None),
        ("name,lat,lon,Breite,Länge\nVolt,50.5,6.25,3,4\nLost,,,5,6", None),
        ("Nom;Breite;Länge;ID;Open;Paid\nVolt;50.5;6.25;;Y;X", None),
        ("name;Geo Point;geom\nVolt;50.5, 6.25;50.5, 6.25", None),
        ('{"all": [{"a": "Volt", "b": {"c": "50.5,6.25"}}]}', {"name": "a", "lat_lon": "b.c"}),
    ],
)
def test_the_place_and_the_name_are_where_the_user_says(read, text, columns):
    assert places(read(text + "\n", columns=columns)) == [["Volt", 50.5, 6.25]]


def test_a_column_that_gives_way_is_kept(read):
    pois = read("name,brand,Chain,lat,lon\nA,B,C,50,6\n", columns={"brand": "Chain"})
    assert pois[["brand", "brand_2", "Chain"]].to_numpy().tolist() == [["C", "B", "C"]]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("Titel,lat,lon\nA,50,6\n", {"name": "Title"}, "no column 'Title'.*Did you mean 'Titel'"),
        ("Titel,lat,lon\nA,50,6\n", {"Titel": "name"}, "The meaning comes first"),
        ("Titel,lat,lon\nA,50,6\n", {"lat": "Titel"}, "lat with lon"),
        ("Titel,lat,lon\nA,50,6\n", ["name"], "is a dict"),
        ("Nom,from_lat,from_lon,to_lat,to_lon\nA,50,6,51,7\n", None, "--column lat=.*to_lat"),
        ("Nom,Est,Nord\nA,2600000,1200000\n", {"lat": "Nord", "lon": "Est"}, "projected"),
        ("Nom,Breite,Länge\nA,50,5,6,25\n", None, "line 2: 5 values for 3 columns"),
        ("Nom;Breite;Länge\nA;50;6\nB;50", None, "line 3: .*truncated"),
        ('lat,lon,name\n50,6,A\n50,7,"B', None, "line 3: .*truncated"),
        ("name,lat,lon\nA,50,6\nB,50,7\nC, D,50,8\n", None, "line 4: 4 values"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(read, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, columns=columns)


def test_a_list_without_names_says_so(read):
    with pytest.warns(StacyWarning, match="no column gave a name.*have none.*It has: Owner Name"):
        assert read("Owner Name,lat,lon\nA,50,6\n")["name"].tolist() == [None]
    with pytest.warns(StacyWarning, match="no column gave a name.*by their operator"):
        read("Betreiber,lat,lon\nA,50,6\n")


def test_a_list_that_lost_its_names_keeps_its_ids(read):
    """Release 0.2.0 read only its places, and the next import must replace those rows."""
    pois = read("uuid,Station Name,lat,lon\nx,A,50,6\ny,B,50,6\n")
    assert pois["name"].tolist() == ["A", "B"]
    assert pois["id"][0] == read("lat,lon\n50,6\n")["id"][0] != pois["id"][1]


def test_a_few_bad_rows_of_a_register_are_counted_and_left_out(read):
    header = "Nom;Breite;Länge\n"
    rows = "A;50;6\nB;50;7\nC;5012;6\nD;50,1,2;6\nE;F;50;6\n" + header + "L&#039;Eau;50;8\n"
    with pytest.warns(StacyWarning) as caught:
        assert read(header + rows)["name"].tolist() == ["A", "B", "L&#039;Eau"]
    said = " ".join(str(each.message) for each in caught)
    assert "more than 3 values, 1 of 7 rows, the first at line 6" in said
    assert "2 of 5 rows that have no coordinates, the first at line 4" in said


@pytest.mark.parametrize("seed", range(30))
def test_stray_quotes_swallow_no_row_and_sound_ones_stay(read, seed):
    chance = random.Random(seed)
    delimiter = chance.choice(",;|\t")
    order = chance.sample(["name", "note", "lat", "lon", "more"], 5)
    lines, expected = [delimiter.join(order)], []
    for number in range(12):
        row = {"lat": 50 + number / 8, "lon": 6.25}
        if is_stray := chance.random() < 0.5:
            texts = ['"Bar', 'Bar"', '"Bar" Uno', 'Bar "Uno"', "Bar", "Bar"]
        else:
            texts = [f"Bar{delimiter} Uno", 'Bar "Uno"', f"Bar\nUno{delimiter * 4}Due", "Bar"]
        row |= {"name": "Bar", "note": "Bar", "more": "x"}
        row[chance.choice(("name", "note"))] = chance.choice(texts)
        cells = [str(row[key]) for key in order]
        csv.writer(sound := io.StringIO(), delimiter=delimiter).writerow(cells)
        lines.append(delimiter.join(cells) if is_stray else sound.getvalue().rstrip())
        expected.append([row["name"], row["note"], row["lat"]])
    pois = read("\n".join(lines) + "\n")
    assert pois[["name", "note", "lat"]].to_numpy().tolist() == expected


def test_two_stray_quotes_in_a_line_do_not_shift_its_place(read):
    assert places(read('note;name;lat;lon\n"Uno;Bar";50;6\n')) == [['Bar"', 50, 6]]


def test_a_sound_list_gets_no_warning(read):
    with warnings.catch_warnings(action="error"):
        assert len(read('name,lat,lon,note\n"A, B",50,6,"one\ntwo, three, 4, 5"\n,50,7\n')) == 2


def test_named_columns_prices_and_plugs_reach_a_query(stacy, store, tmp_path):
    town = store(grid(4))
    (path := tmp_path / "list.csv").write_text(
        "Laden;Breitengrad;Längengrad;price;Steckertypen1;P1 [kW]\n"
        "Dear;0,0;0,0009;1,809;DC Kupplung Combo;150\n"
        "Cheap;0,0009;0,0018;1,799;DC Kupplung Combo;50\n",
        encoding="utf-8",
    )
    flags = ("--network", town.name, "--category", "charging_station", "--column")
    assert stacy("pois", "import", path, *flags, "name")[0] == 2
    status, out, _ = stacy("pois", "import", path, *flags, "name=Laden")
    assert status == 0
    assert "Took lat from 'Breitengrad', lon from 'Längengrad', name from 'Laden'." in out

    def names(visit, **options):
        way = town.fastest_path(0, 3, depart="03:00")
        return {
            route.stops[0].name for route in town.nearest(way, visit, depart="03:00", **options)
        }

    assert names("charging_station") == {"Cheap", "Dear"}
    assert names("charging_station", where="price<1.8") == {"Cheap"}
    assert names("CCS 100kW") == {"Dear"}
