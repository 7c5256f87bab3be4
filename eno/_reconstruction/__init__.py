"""ENO, WENO, limiters and sharpening, with their tables of coefficients."""

from .base import ENO as ENO  # where released pickles look for it
