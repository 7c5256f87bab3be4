"""Build the site with: sphinx-build -W docs SITE"""

import re
import sys
from pathlib import Path

from sphinx import addnodes

import eno

sys.path.append(str(Path(__file__).parent))  # for course.py

project = "eno"
release = eno.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc", "course"]
templates_path = ["_templates"]
exclude_patterns = ["_templates"]
default_role = "py:obj"
highlight_language = "none"  # a block that names no language is a formula
smartquotes = False  # so that an option such as "hllc" can be copied

myst_enable_extensions = {"dollarmath", "amsmath", "deflist"}
myst_heading_anchors = 3

autodoc_typehints = "none"
autosummary_context = {
    "results": {  # a class without a public name is on the page of the function that returns it
        "eno.compare": "eno._drivers.compare.Comparison",
        "eno.convergence": "eno._drivers.convergence.Convergence",
        "eno.diagnostics": "eno._drivers.diagnostics.Diagnostics",
        "eno.riemann.solve": "eno._physics.equations.riemann_solution.RiemannSolution",
    }
}
numpydoc_show_class_members = False  # a class's page has them in full
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = "eno"
html_static_path, html_css_files = ["_static"], ["eno.css"]
html_copy_source = html_show_copyright = html_domain_indices = False
html_theme_options = {
    "collapse_navigation": True,  # or every page lists all the others, which is slow to build
    "header_links_before_dropdown": 8,
    "secondary_sidebar_items": ["page-toc"],
    "show_toc_level": 2,
}

SYMBOL = re.compile(r"``.*?``|`.*?`|((?<=[( \[])\*\*?(?=[a-z]+\b(?!\*))|\|)")


def keep_symbols(app, what, name, member, options, lines):
    """Docstrings write function(*x) and |u| for a reader at the prompt, not as markup."""
    block, in_example = None, False  # the indent of the line that opened a literal block
    for k, line in enumerate(lines):
        text = line.lstrip()
        indent = len(line) - len(text)
        in_example = bool(text) and (in_example or text.startswith(">>>"))
        if not text or in_example or (block is not None and indent > block):
            continue
        block = indent if text.endswith("::") or text.startswith(".. math::") else None
        if not text.startswith((".. math::", "*")):
            lines[k] = SYMBOL.sub(_escaped, line)
        elif " : " in line:  # numpydoc itself escapes the name of *bounds
            names, kind = line.split(" : ", 1)
            lines[k] = f"{names} : {SYMBOL.sub(_escaped, kind)}"


def _escaped(match):
    return "".join("\\" + symbol for symbol in match[1]) if match[1] else match[0]


def hide_private_parameters(app, what, name, member, options, signature, returns):
    if member in (eno.CurvilinearGrid, eno.Solution) or (what == "class" and "._" in name):
        return "", None  # nobody calls its constructor
    return signature and (re.sub(r", _\w+=None", "", signature), returns)


def hide_private_modules(app, doctree):
    for prefix in list(doctree.findall(addnodes.desc_addname)):
        if "._" in prefix.astext():
            prefix.parent.remove(prefix)


def find_in_eno(app, environment, node, content):
    """Lets the docstrings of `eno.problems` and the like say `Problem` for `eno.Problem`."""
    if node.get("refdomain") != "py" or node["reftarget"].split(".")[0] not in eno.__all__:
        return None
    target = f"eno.{node['reftarget']}"
    return environment.get_domain("py").resolve_xref(
        environment, node["refdoc"], app.builder, "obj", target, node, content
    )


def setup(app):
    app.connect("autodoc-process-docstring", keep_symbols, priority=400)  # before numpydoc
    app.connect("autodoc-process-signature", hide_private_parameters, priority=400)
    app.connect("doctree-read", hide_private_modules)
    app.connect("missing-reference", find_in_eno)
