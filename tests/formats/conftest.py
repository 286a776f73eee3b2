import pytest

JUNCTIONS = "id,lat,lon\n1,50.0,6.0\n2,50.0,6.01\n3,50.01,6.01\n"
ROADS = (
    "source,target,length_m,cost_0000,cost_0800,name\n"
    "1,2,715.5,60.5,90,Jülicher Straße\n"
    "2,1,715.5,60.5,80,Jülicher Straße\n"
    "2,3,1112,100,120.25,\n"
)
POIS = "id,category,junction,name\n007,cafe,2,Café Müller\n"


@pytest.fixture
def folder(tmp_path):
    """A clean folder of tables, for a test to spoil."""
    path = tmp_path / "tables"
    path.mkdir()
    for name, text in {"junctions": JUNCTIONS, "roads": ROADS, "pois": POIS}.items():
        (path / f"{name}.csv").write_bytes(text.encode())
    return path
