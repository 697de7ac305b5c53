FEATURES: dict[str, str]
