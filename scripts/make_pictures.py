"""Remake the pictures of the README and the manual. It needs Playwright and Chromium."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

import fourfold
from fourfold.analysis.examples import EXAMPLE_PATH

FOLDER = Path(__file__).resolve().parents[1] / "docs/images"


def save_small(png: bytes, name: str) -> None:
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(FOLDER / name, optimize=True)


def settle(page: Page) -> None:
    page.wait_for_selector("#workspace:not([aria-busy])")


def pick(page: Page, label: str, *variables: str) -> None:
    for variable in variables:
        page.get_by_label(label, exact=True).fill(variable)
        page.keyboard.press("Enter")
        settle(page)
    page.keyboard.press("Escape")


def table_of_risk_factors(page: Page) -> bytes:
    page.set_input_files("#file", EXAMPLE_PATH)
    page.get_by_role("button", name="What is associated with the outcome?").click()
    settle(page)
    page.get_by_label("How were people picked?").select_option("cohort")
    settle(page)
    pick(page, "Outcome", "ill")
    pick(page, "Possible risk factors", "tiramisu", "prosecco", "age")
    page.wait_for_selector("#result >> text=Adjusted RR")
    page.evaluate("document.activeElement.blur()")
    return page.screenshot()


def calculator() -> bytes:
    command = [sys.executable, "-m", "fourfold", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": 620}, locale="en")
            page.goto(address)
            return table_of_risk_factors(page)
        finally:
            server.terminate()


def patient_sheet() -> bytes:
    findings = fourfold.summary_of_findings(
        outcomes={"another operation": ((12, 229), (90, 226)), "transfusion": ((44, 223), (4, 223))},
        baseline_risks={"another operation": 0.25},
        treated_label="a new hip",
        control_label="screws",
        follow_up="2 years",
    )
    png = io.BytesIO()
    findings.plot("patient-sheet").savefig(png, format="png", dpi=70)
    return png.getvalue()


save_small(calculator(), "calculator.png")
save_small(patient_sheet(), "patient-sheet.png")
