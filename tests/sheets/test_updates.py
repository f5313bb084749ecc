"""Files of clients, trucks or a base, read onto a day that has them."""

import pytest

CLIENTS = "id,name,lat,lon,window,stop (min)\nC1,One,-19.9,-44.2,07:00-12:00,20\nC2,Two,-20.1,-44.3,,25"
TRUCKS = (
    "id,carrier,compartments,marks,cost_day,cost_km,available\nT1,Azul,5000,4000,300,3,no\nT2,Azul,2x5000,,,,"
)


@pytest.fixture
def saved(read):
    return read(clients=CLIENTS, trucks=TRUCKS, base="id,lat,lon,bays\nBET,-19.968,-44.098,2").scenario


def test_one_new_station_joins_the_others(read, saved):
    day = read(onto=saved, clients="id,lat,lon\nC3,-20,-44").scenario
    assert (day.clients[:2], day.clients[2].id) == (saved.clients, "C3")


def test_a_column_that_the_file_lacks_is_kept_and_an_empty_cell_clears(read, saved):
    day = read(onto=saved, clients="id,lat,lon,window\nC1,-19.9,-44.2,\nC2,,,08:00-09:00").scenario
    one, two = saved.clients
    assert day.clients == (one.replace(window=None), two.replace(window=(480, 540)))


def test_the_centre_of_its_town_does_not_replace_an_exact_position(read, saved):
    one, two = read(onto=saved, clients="id,town\nC1,Betim/MG\nC2,Viçosa/MG").scenario.clients
    assert (one.lat, one.approximate) == (-19.9, False)
    assert two.approximate and two.lat < -20.5


def test_a_list_of_trucks_is_the_days_fleet_and_they_keep_what_it_does_not_tell(read, saved):
    reading = read(onto=saved, trucks="id,compartments,cost_day\nT1,5000,350")
    assert reading.scenario.trucks == (saved.trucks[0].replace(cost={"day": 350, "km": 3}, max_trips=None),)
    assert str(reading.notes[0]).endswith("not in this day's fleet: T2")


def test_trucks_join_a_day_with_no_orders(read, saved):
    day = read(onto=saved.replace(orders=()), trucks="id,compartments\nT3,5000").scenario
    assert [truck.id for truck in day.trucks] == ["T1", "T2", "T3"]


def test_the_base_and_the_densities_keep_what_a_file_does_not_tell(read, saved):
    files = {"base": "lat,lon,loading (min)\n-19.968,-44.098,35", "densities": "product,density\nEtanol,0.8"}
    day = read(onto=saved.replace(densities={"Diesel": 0.85}), **files).scenario
    assert (day.base, day.densities) == (saved.base.replace(load_minutes=35), {"Diesel": 0.85, "Etanol": 0.8})
