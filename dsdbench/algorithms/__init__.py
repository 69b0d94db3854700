"""The paper's P-Bahmani (`bahmani`) and CBDS-P (`cbds`), and the others that `registry` names."""
