"""Reads reports, diffs and sweeps in headless Chromium, as a reader would.

Usage: check_report.py PATH_OF_EPICYCLE [--timed] [--page INDEX_HTML]...

It needs `chromium` on PATH, and the packages in requirements-check.txt. Every check is
also run on a page that was damaged to fail it. With --timed, a report of 40 subjects must
open within 3 seconds. With --page, only those reports are read.
"""

import argparse
import json
import math
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

from playwright.sync_api import Browser, Locator, Page, Route, sync_playwright

DESKTOP, PHONE = 1280, 360
LIMIT_S = 3.0
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
MARKUP = '<i id=planted>"it\'s" &amp;</i>'
ODD_SUBJECTS = ["007", "<i id=planted>µ #1?", "long" * 12]
# One more than a subject has in cycles/seizure-evolution.
FIGURES = 8
REAL_CHAPTER = """
name: study
cohort: {simulated: {subjects: 2, duration: 10.5h, channels: 4, seizures: 8, rate: 200}}
chapters:
  evolution:
    use: cycles/seizure-evolution
    set: {noise.shuffles: 2, denoised.starts: 3, denoised.max_rank: 6}
"""


class Fault(Exception):
    """Something that a reader would trip on."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Fault(complaint)


def file_at(url: str) -> Path:
    return Path(url2pathname(urlparse(url).path))


# What every page must pass.


@contextmanager
def opened(browser: Browser, path: Path, width: int) -> Iterator[Page]:
    """The page, which must neither use the network nor log an error while it is read."""
    context = browser.new_context(
        viewport={"width": width, "height": 800}, offline=True
    )
    requests: list[str] = []
    errors: list[str] = []

    def refuse(route: Route) -> None:
        requests.append(route.request.url)
        route.abort()

    def log(message: Any) -> None:
        if message.type == "error":
            errors.append(message.text)

    context.route(lambda url: not url.startswith("file:"), refuse)
    page = context.new_page()
    page.on("console", log)
    page.on("pageerror", lambda error: errors.append(str(error)))
    try:
        page.goto(path.as_uri())
        yield page
        require(not requests, f"network request: {requests}")
        require(not errors, f"console error: {errors}")
    finally:
        context.close()


def links(page: Page) -> None:
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    require(len(set(ids)) == len(ids), "repeated id")
    targets = "[...document.querySelectorAll('a, img')].map(e => e.href ?? e.src)"
    for target in map(urlparse, set(page.evaluate(targets))):
        if target.fragment:
            require(
                unquote(target.fragment) in ids, f"broken anchor: {target.fragment}"
            )
        exists = target.scheme == "file" and file_at(target.geturl()).is_file()
        require(exists, f"broken link: {target.geturl()}")


def images(page: Page) -> None:
    broken = page.evaluate(
        """async () => {
          const shown = [...document.images].filter(image => image.checkVisibility());
          for (const image of shown) image.loading = "eager";
          await Promise.allSettled(shown.map(image => image.decode()));
          return shown.filter(image => !image.naturalWidth || !image.alt).map(image => image.src);
        }"""
    )
    require(not broken, f"broken image: {broken}")


def overflow(page: Page) -> None:
    extra = page.evaluate(
        """() => {
          for (const part of document.querySelectorAll("details")) part.open = true;
          for (const item of document.querySelectorAll(".item")) item.hidden = false;
          return document.documentElement.scrollWidth - document.documentElement.clientWidth;
        }"""
    )
    require(extra <= 0, f"overflow of {extra} px")


def text_stays_text(page: Page) -> None:
    require(not page.locator("#planted").count(), "text became markup")


# What a reader does, all by keyboard.


def reach(page: Page, control: Locator) -> None:
    control.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    require(
        control.evaluate("e => e === document.activeElement"), "Tab misses a control"
    )


def press(page: Page, control: Locator) -> None:
    reach(page, control)
    page.keyboard.press("Enter")


def top(part: Locator) -> float:
    return float(part.evaluate("e => e.getBoundingClientRect().top"))


def opening(page: Page) -> None:
    headings = page.locator("h2")
    first = headings.all_inner_texts()[:2]
    require(first == ["Findings", "Warnings"], f"opens with {first}")
    require(top(headings.first) < 800, "opens with something else")


def go_to_chapter(page: Page) -> None:
    link = page.locator("nav a[href^='#chapter-']").last
    if not link.is_visible():
        press(page, page.locator("nav summary"))
    press(page, link)
    # Figures that load on the way must not push the heading out of place.
    images(page)
    heading = page.locator("h2[id^='chapter-']").last
    clear = heading.evaluate(
        """e => {
          const box = e.getBoundingClientRect();
          return document.elementFromPoint(box.left + 5, box.top + 5) === e;
        }"""
    )
    require(clear and top(heading) < 150, "chapter not reached")


def pick_subject(page: Page) -> None:
    def shown() -> set[str]:
        items = page.locator("[data-subject]:visible")
        return set(items.evaluate_all("all => all.map(e => e.dataset.subject)"))

    picker = page.locator("nav select")
    everyone = picker.evaluate(
        "e => [...e.options].slice(1).map(option => option.value)"
    )
    reach(page, picker)
    for key, expected in [
        ("End", everyone[-1:]),
        ("Home", everyone),
        ("ArrowDown", everyone[:1]),
    ]:
        page.keyboard.press(key)
        require(shown() == set(expected), f"subject not picked: {shown()}")
    page.keyboard.press("ArrowDown")
    page.reload()
    require(shown() == set(everyone[1:2]), "subject not kept")


def enlarge(page: Page) -> None:
    picture, large = page.locator(".picture:visible").first, page.locator("dialog img")
    press(page, picture)
    require(large.is_visible(), "figure not enlarged")
    small = picture.locator("img")
    require(
        large.get_attribute("src") == small.get_attribute("src"),
        "another figure enlarged",
    )
    widths = [image.evaluate("e => e.width") for image in (small, large)]
    press(page, page.get_by_role("button", name="Zoom"))
    require(widths[0] < widths[1] < large.evaluate("e => e.width"), "figure not larger")
    page.keyboard.press("Escape")
    require(not large.is_visible(), "figure not closed")
    require(picture.evaluate("e => e === document.activeElement"), "place lost")


def download(page: Page) -> None:
    files = page.locator(".item:visible:has(.picture)").first.locator("a[download]")
    paths = [file_at(url) for url in files.evaluate_all("all => all.map(e => e.href)")]
    starts = {".svg": b"<svg", ".png": b"\x89PNG", ".pdf": b"%PDF", ".csv": b""}
    require(
        {path.suffix for path in paths} == set(starts), f"downloads missing: {paths}"
    )
    for path in paths:
        require(
            path.read_bytes().startswith(starts[path.suffix]), f"not its format: {path}"
        )
    with page.expect_download() as started:
        press(page, files.last)
    require(
        Path(started.value.path()).read_bytes() == paths[-1].read_bytes(),
        "other numbers",
    )


def provenance(page: Page) -> None:
    """The first figure lists exactly the stages behind it in run.json, with their parameters."""
    section = page.locator("section:has(.picture)").first
    record = file_at(page.url).with_name("run.json")
    stages = {
        stage["name"]: stage for stage in json.loads(record.read_bytes())["stages"]
    }

    def behind(name: str) -> set[str]:
        return {name}.union(*map(behind, stages[name]["after"]))

    press(page, section.get_by_text("How it was made"))
    steps = {
        step.locator("b").inner_text(): step
        for step in section.locator("li:visible").all()
    }
    own = (section.get_attribute("id") or "").removeprefix("result-").rsplit(".", 1)[0]
    require(set(steps) == behind(own), f"stages not shown: {list(steps)}")
    for name, step in steps.items():
        settings = dict(
            text.split(": ", 1) for text in step.locator("code").all_inner_texts()
        )
        params = stages[name]["params"]
        whole = [key for key, value in params.items() if type(value) is int]
        same = all(settings.get(key) == str(params[key]) for key in whole)
        require(
            same and settings.keys() == params.keys(), f"parameters not shown: {name}"
        )


Check = Callable[[Page], None]
# `overflow` opens everything, so it is last.
SOUND: list[Check] = [links, images, text_stays_text, overflow]
READING: list[Check] = [
    opening,
    go_to_chapter,
    enlarge,
    download,
    provenance,
    pick_subject,
]


def read(browser: Browser, path: Path, actions: list[Check]) -> None:
    for width in (DESKTOP, PHONE):
        with opened(browser, path, width) as page:
            for check in actions + SOUND:
                check(page)


def opening_time_s(browser: Browser, path: Path) -> float:
    """Until a fresh tab has loaded the page and drawn a frame."""
    with browser.new_page(viewport={"width": DESKTOP, "height": 800}) as page:
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(
            "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        )
        return time.perf_counter() - start


def prove_checks(browser: Browser, path: Path, port: int) -> None:
    """Each check must notice the damage that it is for."""
    end = "</main>"
    cases: list[tuple[Check, str, str, str]] = [
        (
            images,
            end,
            f"<link rel=stylesheet href=http://127.0.0.1:{port}/>",
            "network request",
        ),
        (images, end, "<script>missing()</script>", "console error"),
        (images, end, "<img alt=x src=run.json>", "broken image"),
        (links, end, "<a href=missing.csv>x</a>", "broken link"),
        (links, end, "<a href=#missing>x</a>", "broken anchor"),
        (links, end, "<p id=warnings></p>", "repeated id"),
        (overflow, "overflow-wrap: anywhere", "overflow-wrap: normal", "overflow"),
        (
            text_stays_text,
            "&lt;i id=planted&gt;",
            "<i id=planted>",
            "text became markup",
        ),
        (opening, "</header>", "<h2>Methods</h2></header>", "opens with"),
        (
            go_to_chapter,
            "scroll-padding-top: 3.8rem",
            "color: black",
            "chapter not reached",
        ),
        (pick_subject, "item.hidden =", "item.title =", "subject not picked"),
        (pick_subject, "history.replaceState", "String", "subject not kept"),
        (enlarge, "dialog.showModal()", "", "figure not enlarged"),
        (enlarge, 'class="picture"', 'class="picture" tabindex="-1"', "Tab misses"),
        (download, '.csv" download', '.csv"', "downloads missing"),
        (provenance, "<li><b>", "<li hidden><b>", "stages not shown"),
        (provenance, "directions: 16", "directions: 17", "parameters not shown"),
    ]
    sound, damaged = path.read_text("utf-8"), path.with_name("damaged.html")
    for check, old, new, complaint in cases:
        damaged.write_text(
            sound.replace(old, new + end if old == end else new), "utf-8"
        )
        found = "nothing"
        try:
            with opened(browser, damaged, PHONE) as page:
                check(page)
        except Fault as fault:
            found = str(fault)
        require(
            found.startswith(complaint), f"expected `{complaint}`, but found {found}"
        )


# The pages.


def epicycle(program: Path, folder: Path, *arguments: str) -> Path:
    """Runs a command, and returns the page that it wrote."""
    out = Path(tempfile.mkdtemp(dir=folder))
    settings = {"EPICYCLE_CONFIG": "", "EPICYCLE_CACHE": "", "EPICYCLE_LAB_CACHE": ""}
    command = [str(program), *arguments, "--out", str(out)]
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
        check=False,
    )
    require(done.returncode == 0, done.stderr)
    return out / "index.html"


def write_study(folder: Path, subjects: list[str], figures: int) -> Path:
    """Subjects share one simulated series and figures one drawing, so that little is computed."""
    folder.mkdir()
    rows = [
        f"{300 * t},{math.sin(t / 46) + math.sin(t / 5) + math.sin(t * t)},{math.cos(t / 9)}"
        for t in range(864)
    ]
    (folder / "series.csv").write_text("\n".join(["time_s,a,b", *rows]))
    drawn = {
        "modes": "modes.modes",
        "spectra": "spectra.spectra",
        "peaks": "spectra.peaks",
    }
    stages: dict[str, Any] = {
        "modes": {
            "op": "memd",
            "in": {"series": "subject.series"},
            "with": {"directions": 16},
        },
        "spectra": {"op": "hilbert", "in": {"modes": "modes.modes"}},
        "found": {
            "op": "collect",
            "in": {"table": "spectra.summary"},
            "report": {"section": "findings", "label": MARKUP, "caption": "wide" * 60},
        },
    }
    for number in range(figures):
        report = {"label": f"Figure {number} {MARKUP}", "caption": MARKUP}
        stages[f"figure-{number}"] = {"op": "plot-modes", "in": drawn, "report": report}
    chapter = {
        "version": 1,
        "title": MARKUP,
        "about": MARKUP,
        "citation": MARKUP,
        "stages": stages,
    }
    study = {
        "name": "study",
        "simulated": True,
        "subjects": {subject: {"series": "series.csv"} for subject in subjects},
        "chapters": {"own": {"use": "chapter.yaml"}},
    }
    (folder / "chapter.yaml").write_text(json.dumps(chapter))
    (folder / "pipeline.yaml").write_text(json.dumps(study))
    return folder


def check_all(browser: Browser, program: Path, root: Path, timed: bool) -> None:
    odd = write_study(root / "odd", ODD_SUBJECTS, 1)
    report = epicycle(program, odd, "run")
    read(browser, report, READING)
    # The request is refused inside the browser, and could reach only this socket.
    with socket.create_server(("127.0.0.1", 0)) as own:
        prove_checks(browser, report, own.getsockname()[1])
    epicycle(program, odd, "run", "--set", "own.modes.directions=8")
    read(browser, epicycle(program, odd, "diff"), [enlarge, pick_subject])
    sweep = epicycle(program, odd, "run", "--sweep", "own.modes.directions=8,16")
    read(browser, sweep, [enlarge, download])

    (root / "pipeline.yaml").write_text(REAL_CHAPTER)
    read(browser, epicycle(program, root, "run"), READING)

    cohort = write_study(root / "cohort", [f"S{n:02}" for n in range(1, 41)], FIGURES)
    report = epicycle(program, cohort, "run")
    seconds = opening_time_s(browser, report)
    print(
        f"A report of 40 subjects with {FIGURES} figures each opened in {seconds:.2f} s."
    )
    require(not timed or seconds <= LIMIT_S, f"that is over {LIMIT_S} s")
    read(browser, report, READING)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--timed", action="store_true")
    parser.add_argument("--page", type=Path, action="append", default=[])
    arguments = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit(
        "Install chromium, and put it on PATH."
    )
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as root:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        for path in arguments.page:
            print(f"{path} opened in {opening_time_s(browser, path.resolve()):.2f} s.")
            read(browser, path.resolve(), READING)
        if not arguments.page:
            check_all(browser, arguments.program.resolve(), Path(root), arguments.timed)
        browser.close()
    print("The pages pass.")


if __name__ == "__main__":
    main()
