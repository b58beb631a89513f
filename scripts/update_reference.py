"""Write the manual's reference pages from the studies' records. A test fails when they are stale."""

import inspect
import io
import json
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import chdir, redirect_stderr
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fourfold
from fourfold import cli
from fourfold.analysis.examples import EXAMPLE_PATH
from fourfold.analysis.options import EVERY, HEADINGS, OPTIONS
from fourfold.analysis.study import Study
from fourfold.forms.fields import Field, form_of
from fourfold.forms.notations import SWITCH
from fourfold.locales import say
from fourfold.locales.spelling import flag
from fourfold.model.measures import MEASURES
from fourfold.stats.methods import ESTIMATORS, TESTS
from fourfold.studies import registry
from fourfold.studies.batch import batch
from fourfold.studies.draft import draft
from fourfold.web.queries import path_of

FOLDER = Path(__file__).resolve().parents[1] / "docs/reference"
MARK = "This page is written by `scripts/update_reference.py`."


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def page(title: str, *blocks: str) -> str:
    return "\n\n".join([f"# {title}", *filter(None, blocks), MARK]) + "\n"


def meaning(field: Field) -> str:
    sentences = [say(field.help)]
    if field.notation == SWITCH:
        sentences.append("It is a flag with no value, or `True` in Python.")
    elif field.choices and len(field.choices) < len(EVERY):
        sentences.append(f"One of {code(field.choices)}.")
    if field.purpose:
        sentences.append(f"Repeat {say(field.purpose)}.")
    return " ".join(sentences)


def keywords(fields: Iterable[Field]) -> str:
    rows = ((f"`{each.name}`", say(each.label), meaning(each), each.default) for each in fields)
    return table(("Keyword", "Label", "Meaning", "Default"), rows)


def flags(fields: Iterable[Field]) -> str:
    rows = ((f"`{flag(each.name)}`", meaning(each), each.default) for each in fields)
    return table(("Option", "Meaning", "Default"), rows)


def example_result(study: Study) -> Mapping[str, Any]:
    with TemporaryDirectory() as folder, chdir(EXAMPLE_PATH.parent), redirect_stderr(io.StringIO()):
        target = Path(folder, "result.json")
        cli.run([*shlex.split(f"{study.form.command} {study.example}"), "--output", str(target)])
        return json.loads(target.read_text("utf-8"))


def result_keys(study: Study) -> Iterator[str]:
    found = example_result(study)
    for kind in ("estimates", "tests"):
        if found[kind]:
            yield f"- The example's {kind}: {code(found[kind])}."
        if in_parts := dict.fromkeys(key for part in found["parts"].values() for key in part[kind]):
            yield f"- The {kind} of its parts: {code(in_parts)}."
    if study.plots:
        yield f"- Its [figures](../../figures.md): {code(each.name for each in study.plots)}."


def returned(study: Study) -> str:
    section = re.search(r"^Returns\n-+\nResult\n(.*?)\n\n\S", inspect.getdoc(study.function), re.DOTALL | re.MULTILINE)
    return " ".join(section[1].split())


def study_page(study: Study) -> str:
    form = study.form
    ways = {
        "Command": f"`fourfold {form.command}`",
        "Python": f"`fourfold.{form.name}()`",
        "Calculator": "Open the file, and choose a question" if form.reads_file else f"`{path_of(form)}`",
        "[API](../../api.md)": f"`POST /api/v1/{form.name}`",
    }
    own = [each for each in form.fields if not (form.reads_file and each.name in shared_by_files())]
    return page(
        say(study.title),
        say(form.summary),
        table(("Where", "Name"), ways.items()),
        f"```sh\nfourfold {form.command} {study.example}\n```",
        "## Keywords",
        "Each keyword is also [a flag of the command](../../command.md#flags), and the label is its name in the "
        "calculator. Defaults are as they would be typed there; [in Python](../../python.md), 95% is 0.95.",
        keywords(own),
        f"It also takes these [options of a file](../file-options.md): {code(shared_by_files())}."
        if form.reads_file
        else "",
        "## What it returns",
        returned(study),
        "\n".join(result_keys(study)),
    )


def file_fields() -> list[Sequence[Field]]:
    forms = (registry.load(name).form for name in registry.NAMES)
    return [form.fields for form in forms if form.reads_file]


def shared_by_files() -> list[str]:
    """The options that every study of a file takes."""
    taken = [{each.name for each in fields} for fields in file_fields()]
    return [name for name in OPTIONS if all(name in names for names in taken)]


def designs(takers: Sequence[str]) -> str:
    others = [name for name in EVERY if name not in takers]
    if not others:
        return "all"
    return f"all but {', '.join(others)}" if len(others) < len(takers) else ", ".join(takers) or "none"


def file_options_page() -> str:
    fields = {each.name: each for own in reversed(file_fields()) for each in own}
    blocks = []
    for heading in HEADINGS:
        blocks.append(f"## {say(heading)}")
        entries = []
        for name, option in OPTIONS.items():
            if option.heading == heading and name in fields:
                entries.append(f"- `{name}`: {meaning(fields[name])}")
                if len(option.designs) < len(EVERY):
                    entries.append(f"  - Designs with an exposure: {designs(option.designs)}.")
                if len(option.designs) < len(EVERY) and option.alone:
                    entries.append(f"  - Designs with no exposure: {designs(option.alone)}.")
        blocks.append("\n".join(entries))
    return page(
        "The options of a file",
        "These are the options of [`analyze`](studies/analyze.md), [`describe`](studies/describe.md) and "
        "[`risk_factors`](studies/risk_factors.md), whose pages say which of them each takes.",
        f"The designs are {code(EVERY)}. Where only some designs take an option, they are listed under it. An option "
        "that the design has no use for is refused.",
        *blocks,
    )


def studies_page() -> str:
    blocks = []
    for topic, names in registry.TOPICS.items():
        studies = {name: registry.load(name) for name in names}
        rows = (
            (f"[{say(each.title)}](studies/{name}.md)", f"`{name}`", say(each.form.summary))
            for name, each in studies.items()
        )
        blocks += [f"## {say(topic)}", table(("Study", "Name", "What it gives"), rows)]
    return page("Every study", "A study is one kind of calculation. Each has a command and a Python function.", *blocks)


def keys_page() -> str:
    return page(
        "The keys of results",
        "Several studies share these keys. A key that belongs to one study is on [that study's page](studies.md). "
        "[Reading a result](../results.md) explains the common measures.",
        table(("Key", "Measure"), ((f"`{key}`", say(each.label)) for key, each in sorted(MEASURES.items()))),
    )


def arrays_page() -> str:
    def methods(function: Any, offered: Mapping[str, Any]) -> tuple[str, str]:
        parameters = inspect.signature(function).parameters
        counts = ", ".join(name for name, each in parameters.items() if each.kind != each.KEYWORD_ONLY)
        default = parameters["method"].default
        return f"`{function.__name__}({counts})`", code(dict.fromkeys([default, *offered]))

    offered = {name: each.methods for name, each in ESTIMATORS.items()} | {"independence_test": TESTS}
    return page(
        "Functions on arrays",
        "These take numbers or arrays. `x1` of `n1` is the exposed or treated group, and `x0` of `n0` is the "
        "comparison group. `t1` and `t0` are their person-times.",
        "The default `method` is the first that is listed. An interval also takes `level`, which is 0.95 by default.",
        table(("Function", "Methods"), (methods(getattr(fourfold, name), each) for name, each in offered.items())),
        "Each returns [an `Estimate` or a `Test`](../python.md#estimates-and-tests). A `nan` or an empty group gives "
        "`nan` for that element alone. `chan-zhang`, `barnard` and `boschloo` have [a largest group](../limits.md). "
        "The formulas are under [one group](../methods/one-group.md) and [two groups](../methods/two-groups.md).",
    )


def tools_page() -> str:
    drafted = (each for each in form_of(draft).fields if each.name not in shared_by_files())
    return page(
        "The options of batch and draft",
        "## fourfold batch",
        f"{say(form_of(batch).summary)} [The analyst's tutorial](../tutorials/scale.md) has an example.",
        flags(each for each in form_of(batch).fields if each.name != "data"),
        "## fourfold draft",
        f"{say(form_of(draft).summary)} [Report files](../report-file.md#drafts) has an example. It also takes the "
        "[options for reading a file](file-options.md#reading-the-file).",
        flags(drafted),
    )


def pages() -> dict[Path, str]:
    return {
        FOLDER / "studies.md": studies_page(),
        FOLDER / "file-options.md": file_options_page(),
        FOLDER / "keys.md": keys_page(),
        FOLDER / "arrays.md": arrays_page(),
        FOLDER / "tools.md": tools_page(),
        **{FOLDER / f"studies/{name}.md": study_page(registry.load(name)) for name in registry.NAMES},
    }


def written() -> dict[Path, str]:
    texts = {path: path.read_text("utf-8") for path in FOLDER.rglob("*.md")}
    return {path: text for path, text in texts.items() if MARK in text}


if __name__ == "__main__":
    fresh = pages()
    for path in written().keys() - fresh.keys():
        path.unlink()
    for path, text in fresh.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8", newline="\n")
