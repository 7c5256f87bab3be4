"""Build the site with: sphinx-build -W docs SITE"""

import re

project = "eno"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_default_options = {"members": True, "inherited-members": True}
napoleon_use_ivar = True
html_theme_options = {"page_width": "1150px"}


def keep_symbols(app, what, name, member, options, lines):
    """Docstrings write function(*x) and |u| for a reader at the prompt, not as markup."""
    for k, line in enumerate(lines):
        if (
            not line.lstrip().startswith((">>>", "..."))
            and "``" not in line
            and not line.startswith("    ")
        ):
            lines[k] = re.sub(r"(?<=[( ])\*(?=[a-z])|\|", lambda match: "\\" + match[0], line)


def setup(app):
    app.connect("autodoc-process-docstring", keep_symbols, priority=600)
