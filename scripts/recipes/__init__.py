"""One recipe for each shipped language: how its sources become the parts of a model."""
