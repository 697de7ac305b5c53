"""The HTTP front: a JSON API, LanguageTool's protocol and a page."""
