"""Operations on text that need no model: tokenization, case and typography, accents, lines and splicing."""
