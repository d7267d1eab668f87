"""The modules that `emit --python` copies into each package, beside a _precision.py of its own.

They know a spec only through a `_native.Library`, and import nothing from outside this folder.
"""
