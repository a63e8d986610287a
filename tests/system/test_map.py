"""ims-emerg-check --html, in Chromium. SCREENSHOTS=dir keeps what it shows."""

import json
import os
import shutil

import pytest
from selenium.webdriver.common.by import By

from lab.browser import open_browser
from lab.kamailio import CONFIGURATIONS
from rig import area, write_tables
from test_import import run
from test_table_check import command

ODD = '</script><img src=x onerror="document.title=1"><!--'


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


def show(browser, tables, *more):
    page = tables.with_suffix(".html")
    command("--html", page, *more, tables)
    browser.get(page.as_uri())
    assert [entry for entry in browser.get_log("browser") if "chrome://" not in entry["message"]] == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def texts(browser, selector):
    return [found.text for found in browser.find_elements(By.CSS_SELECTOR, selector)]


def click(browser, text):
    """Gives the middle of the map then, and its zoom."""
    next(each for each in browser.find_elements(By.TAG_NAME, "button") if text in each.text).click()
    return browser.execute_script("return [map.getCenter().lat, map.getCenter().lng, map.getZoom()]")


def keep(browser, name):
    if directory := os.environ.get("SCREENSHOTS"):
        browser.save_screenshot(f"{directory}/{name}.png")


def test_each_finding_zooms_to_its_place(browser, lab):
    live = CONFIGURATIONS / "tables"
    tables = shutil.copytree(live, lab.directory / "next")
    areas = {each["properties"]["psap"]: each for each in json.loads((live / "areas.geojson").read_text())["features"]}
    del areas["kittitas"]
    areas["adams"]["properties"]["psap"] = "lincoln"
    write_tables(tables, areas=list(areas.values()),
                 cells=(live / "cells.csv").read_text().splitlines()[0] + "\nLTE,310,410,1,1,,,47.1,-120.6\n")
    show(browser, tables, "--live", live)
    keep(browser, "map")
    assert "King County" in texts(browser, ".name span") and "km" in texts(browser, ".leaflet-control-scale-line")[0]
    assert {"Gaps", "Cells and lines in no area", "What would change"} <= set(texts(browser, "#legend label"))
    whole = browser.execute_script("return map.getZoom()")
    for text, place in (("enclose a gap", (47.1, -120.7)), ("lies in no area", (47.1, -120.6)),
                        ("go to lincoln, not adams", (47.0, -118.7))):
        *middle, zoom = click(browser, text)
        assert middle == pytest.approx(place, abs=0.2) and zoom > whole + 1


def test_names_stay_text_and_each_service_has_its_map(browser, lab):
    quoted = ODD.replace('"', '""')
    show(browser, lab.tables(psaps=f'id,name,uri,default\n"{quoted}","{quoted}",sip:x,sos', areas=[
        area(ODD, 179, 0, -179, 1, name=ODD), *[area(ODD, 170, 5, 171, 6, name="Marshal", service="police")] * 2]))
    assert set(texts(browser, ".name span")) == {ODD}
    browser.find_element(By.ID, "map").click()
    browser.find_element(By.ID, "search").send_keys("onerror")
    assert abs(click(browser, f"{ODD}: ")[1]) == pytest.approx(180)
    assert click(browser, "overlaps")[0] == pytest.approx(5.5, abs=0.01) and texts(browser, ".name span") == ["Marshal"]
    assert not browser.find_elements(By.TAG_NAME, "img") and browser.title == "Emergency routing tables"


def test_tables_with_errors_still_get_their_page(browser, lab):
    show(browser, lab.tables(civic="a1,psap\nWA,nobody"))
    assert "is not an id" in texts(browser, "li.error")[0]


def test_all_counties_are_drawn_on_one_canvas_with_few_labels(browser, lab, shared):
    tables = lab.directory / "counties"
    assert run("areas", shared / "data/us-counties.geojson", "--psap", "id", "--name", "name", "--uri", "sip:{id}@x",
               "--default", "53033", "--into", tables).returncode == 0
    show(browser, tables)
    keep(browser, "counties")
    assert browser.execute_script("return new Set(shown.map(area => area.feature)).size") > 3200
    browser.find_element(By.ID, "search").send_keys("yakima")
    assert click(browser, "Yakima: 53077")[:2] == pytest.approx((46.56, -120.7), abs=0.1)
    assert "Yakima" in texts(browser, ".name span") and len(browser.find_elements(By.CSS_SELECTOR, "#map *")) < 1000
