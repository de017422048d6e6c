"""The page, in headless Chromium."""

import csv

import pytest
from browsers import chromium, run
from endpoints import BACTERIAL, CLINIC, RUNAWAY, Server

pytest.importorskip("uvicorn")
expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)

SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"
EXTRAS = f"""@prefix : <http://example.org/clinic#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Hostile rdfs:label "{SCRIPT}" ; rdfs:subClassOf :Patient , [ owl:unionOf ( :Left :Right ) ] .
<javascript:alert(3)> a :Hostile ; :note "=1+1" .
:age rdfs:subPropertyOf :figure .
:patient1 :age "041"^^xsd:int ; rdfs:label "Erster"@de , "First"@en ; :ward [ :floor 3 ] .
"""
WIDE = "".join(f":Kind{n:03} rdfs:subClassOf :Virus .\n" for n in range(230))


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    extras = tmp_path_factory.mktemp("page") / "extras.ttl"
    extras.write_text(EXTRAS + WIDE)
    with Server(*CLINIC, extras, "--allow-update") as server:
        yield server


@pytest.fixture
def page(browser, server):
    """Fails the test on an error, an alert, a breach of the policy or a request to elsewhere."""
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda asked: server.url in asked.url or faults.append(asked.url))
    page.goto(server.url)
    yield page
    page.close()
    assert not faults


def cells(page):
    return page.locator("#result td + td")


def open_resource(page, name):
    page.get_by_label("Open a resource").fill(name)
    page.keyboard.press("Enter")


def fact(page, text):
    return page.locator("#resource dd", has=page.locator(".fact", has_text=text))


def test_certain_and_named_answers_with_labels(page):
    expect(page.get_by_text("No result yet")).to_be_visible()
    run(page, BACTERIAL)
    expect(cells(page)).to_have_text(["First :patient1", ":patient2", ":patient3", ":patient4"])
    page.get_by_label("Named only").check()
    expect(cells(page)).to_have_count(2)


def test_the_states_of_a_result(page):
    for query, shown in [
        ("SELECT * { ?x a :Patient }", "may be incomplete: 1 axiom"),
        ("SELECT * { ?x a :Missing }", "No answers"),
        ("ASK { :patient5 a :CardiacPatient }", "Yes"),
        ("CONSTRUCT WHERE { :patient2 :hasDisorder ?x }", "1 triple"),
        ("SELECT ?s ?a { ?s ?p ?o . ?a ?b ?c }", "first 1,000 rows"),
        ("SELECT * {\n ?x nope:r ?y }", "Line 2, column 5"),
        (RUNAWAY, "Running the query"),
    ]:
        run(page, query)
        expect(page.get_by_role("main").get_by_text(shown)).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped")).to_be_visible()


def test_markup_and_script_addresses_stay_text(page):
    run(page, "SELECT ?x ?c ?l { ?x a ?c . ?c rdfs:label ?l }")
    expect(cells(page)).to_have_text(["<javascript:alert(3)>", f"{SCRIPT} :Hostile", SCRIPT])
    expect(page.get_by_role("treeitem", name=SCRIPT)).to_be_visible()
    cells(page).first.get_by_role("link").click()
    expect(fact(page, SCRIPT)).to_be_visible()
    fact(page, ":Patient").get_by_role("button", name="why?").click()
    expect(page.get_by_role("list", name="Proof")).to_contain_text("javascript:alert(3)")
    expect(page.locator("body script, .panes img, a:not([href^='#'])")).to_have_count(0)


def test_the_download_for_spreadsheets(page):
    run(page, "SELECT ?note { [] :note ?note }")
    with page.expect_download() as download:
        page.get_by_role("button", name="Spreadsheet").click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["note"], ["'=1+1"]]


def test_inferred_facts_are_marked_and_proved(page):
    open_resource(page, ":patient5")
    expect(fact(page, ":case5").locator(".inferred")).to_have_count(1)  # of two
    fact(page, ":CardiacPatient").get_by_role("button", name="why?").click()
    leaves = page.locator(".proof .asserted")
    expect(leaves.filter(has_text=":patient5 :admittedFor :case5")).to_contain_text(
        "clinic-data.ttl"
    )

    open_resource(page, ":patient1")
    expect(fact(page, "041").locator(".inferred")).to_have_count(1)
    fact(page, "041").get_by_role("button", name="why?").click()
    expect(leaves.filter(has_text=":age SubPropertyOf :figure")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("heading", name=":patient5")).to_be_visible()


def test_a_blank_node_in_a_result_can_be_opened(page):
    run(page, "SELECT ?ward { [] :ward ?ward }")
    cells(page).get_by_role("link").click()
    expect(page.locator("#resource dt")).to_have_text([":floor", ":ward"])


def test_the_tree_by_keyboard(page):
    page.get_by_role("treeitem", name=":Virus").wait_for()
    page.keyboard.press("/")
    page.keyboard.type("vir")
    expect(page.locator("#matches .title")).to_have_text([":Virus"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#matches li li")).to_have_count(201)
    page.keyboard.press("End")
    page.keyboard.press("Enter")
    expect(page.locator("#matches li li")).to_have_count(230)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name=":Kind200")).to_be_visible()
    expect(page.locator(".crumbs li")).to_have_text([":Microbe", ":Virus"])


def test_the_prefixes_and_the_report(page):
    page.get_by_role("button", name="May be incomplete").click()
    expect(page.get_by_role("dialog")).to_contain_text(":Hostile SubClassOf")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Prefixes").click()
    page.get_by_role("button", name="example.org/clinic#").click()
    assert page.locator("#query").input_value().startswith("PREFIX : <http://example.org/clinic#>")


def test_a_page_of_another_origin_cannot_write(browser, server):
    page = browser.new_page()
    elsewhere = f"http://localhost:{server.port}/form"
    form = f"""<form method=post action="{server.url}/sparql">
        <input name=update value="INSERT DATA {{ :intruder a :Patient }}"><button>Go</button>"""
    page.route(elsewhere, lambda route: route.fulfill(body=form, content_type="text/html"))
    page.goto(elsewhere)
    with page.expect_response(f"{server.url}/sparql") as answer:
        page.get_by_role("button").click()
    assert answer.value.status == 403
    page.close()
    assert not server.query("ASK { :intruder ?p ?o }").json["boolean"]
