"""Write the template of messages from the source, and bring each language's catalog into line with it.

Run it after adding or changing a message; a test holds it to that.
"""

import ast
import inspect
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

import fourfold
from fourfold.forms.field_labels import usual_label
from fourfold.forms.fields import form_of
from fourfold.model.message import Message, capitalised, keyword_name
from fourfold.studies import registry
from fourfold.studies.batch import batch
from fourfold.studies.columns import columns
from fourfold.studies.draft import draft

PACKAGE = Path(fourfold.__file__).parent
TEMPLATE = PACKAGE / "locales" / "fourfold.pot"
_KEYWORDS = {"msg": (1,), "plural": (1, 2)}
_HEADER = """\
# The messages of fourfold. scripts/update_catalog.py writes this file.
# {name} is a value, and a word in backticks is a keyword: keep both as they are.
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\\n"

"""


_CATALOG_HEADER = """\
# Model-translated, and not yet reviewed by a native speaker. fourfold.pot says where each message is used.
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\\n"
"Language: {code}\\n"
"Plural-Forms: {plurals}\\n"

"""

Found = tuple[str | tuple[str, ...], Path]


def _from_source() -> Iterator[Found]:
    """Python is parsed here, since Babel's own reader misses a message inside an f-string."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and (places := _KEYWORDS.get(getattr(call.func, "id", ""))):
                forms = tuple(ast.literal_eval(call.args[place - 1]) for place in places)
                yield forms if len(forms) > 1 else forms[0], path
    for path in sorted(PACKAGE.rglob("*.html")):
        yield from ((found[1], path) for found in extract_from_file("jinja2.ext:babel_extract", path, _KEYWORDS))


def _from_signatures() -> Iterator[Found]:
    """Each function's summary, and its keywords' names and descriptions, with the module that they are from."""
    for function in (*(registry.load(name).function for name in registry.NAMES), columns, batch, draft):
        form, place = form_of(function), Path(inspect.getfile(inspect.unwrap(function)))
        named = [field for field in form.fields if usual_label(field.name) == capitalised(keyword_name(field.name))]
        for text in (form.summary, *(keyword_name(each.name) for each in named), *(each.help for each in form.fields)):
            assert isinstance(text, Message), f"{form.name} has a keyword that its docstring does not describe"
            yield text.id, place


def template() -> str:
    catalog = Catalog()
    for message, path in (*_from_source(), *_from_signatures()):
        catalog.add(message, locations=[(path.relative_to(PACKAGE).as_posix(), 0)])
    for message in catalog:
        message.flags = {"python-brace-format"} if "{" in str(message.id) else set()
    written = io.BytesIO()
    write_po(written, catalog, width=0, omit_header=True, sort_by_file=True, include_lineno=False)
    return _HEADER + written.getvalue().decode()


def update(path: Path) -> int:
    """Give a catalog the template's messages and no others. Returns how many are still to be translated."""
    with path.open("rb") as file:
        old = read_po(file, path.stem)
    with TEMPLATE.open("rb") as file:
        wanted, new = read_po(file), Catalog(path.stem)
    for message in filter(lambda each: each.id, wanted):
        known, empty = old.get(message.id), ("",) * new.num_plurals if message.pluralizable else ""
        new.add(message.id, known.string if known and known.id == message.id else empty).flags = message.flags
    written = io.BytesIO()
    write_po(written, new, width=0, omit_header=True, no_location=True)
    header = _CATALOG_HEADER.format(code=path.stem, plurals=new.plural_forms)
    path.write_text(header + written.getvalue().decode(), "utf-8", newline="\n")
    return sum(not (message.string and all(message.string)) for message in new if message.id)


if __name__ == "__main__":
    TEMPLATE.write_text(template(), "utf-8", newline="\n")
    for each in sorted(TEMPLATE.parent.glob("*.po")):
        if lacking := update(each):
            print(f"{each.name}: {lacking} messages to translate")
