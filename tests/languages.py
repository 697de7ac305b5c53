"""A little Spanish to train on, and a Hunspell dictionary with one of everything that such a file can say."""

import os
import random
import subprocess

AFFIXES = """SET ISO8859-1
TRY aeoáéíóúñ
REP 2
REP v b
REP ^a ha
MAP 1
MAP szc
KEY qwertzuiop|asdfghjkl|yxcvbnm
NEEDAFFIX N
CIRCUMFIX X
FORBIDDENWORD F
NOSUGGEST Q
ONLYINCOMPOUND O
COMPOUNDBEGIN B
COMPOUNDEND E
PFX R Y 2
PFX R 0 re [^e]
PFX R e rre e
PFX D N 1
PFX D 0 des .
PFX G Y 1
PFX G 0 en/X .
SFX S Y 3
SFX S 0 s [aeoé]
SFX S 0 es [lr]
SFX S ón ones ón
SFX V Y 6
SFX V ar a ar
SFX V ar an ar
SFX V ar ó ar
SFX V ar aríamos ar
SFX V ar ad/NT ar
SFX V ar ación/S ar
SFX T Y 2
SFX T 0 o/S .
SFX T 0 a/S .
SFX C Y 1
SFX C o ecer/GX o
"""
WORDS = """el la los las un una en con de y mi no muy hoy aquí allí también después esta está señor/S niño/S niña/S
casa/S perro/S gato/S libro/S mesa/S canción/S camión/S café/S árbol/S ventana/S bosque/SE murciélago/S hablar/VR
comprar/VR mirar/VD buscar/VR pintar/VRD enviar/VR lavar/VE lavaríamos/F rojo/SC loco/SC caca/QS guarda/OB ropa/SE
Madrid Lucía etc. coche-cama hacer"""


def write_dictionary(folder, encoding="latin-1", line_end="\n"):
    declared = {"latin-1": "ISO8859-1"}.get(encoding, "UTF-8")
    affixes, words = AFFIXES.replace("ISO8859-1", declared), WORDS.split()
    (folder / "es.aff").write_text(affixes, encoding, newline=line_end)
    (folder / "es.dic").write_text("\n".join([str(len(words)), *words, ""]), encoding, newline=line_end)
    return folder / "es.dic"


def rejected_by_hunspell(path, words):
    command = ["hunspell", "-d", str(path.with_suffix("")), "-i", "utf-8", "-l"]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, input="\n".join(words), capture_output=True, encoding="utf-8", env=environment)
    return set(done.stdout.split())


def spanish(sentences=900):
    rng = random.Random(0)
    subjects = ["El niño", "La niña", "Mi señor", "Hoy Lucía", "El perro", "Después el gato", "También el Sr. Pérez"]
    verbs = ["compra", "mira", "busca", "pinta", "compró", "buscó"]
    things = ["una casa", "el libro", "esta mesa", "la canción", "un camión", "un café", "el árbol", "esta ventana"]
    places = ["está aquí", "está en Madrid", "no está allí", "está en el bosque"]

    def sentence():
        rest = rng.choice(places) if rng.random() < 0.3 else f"{rng.choice(verbs)} {rng.choice(things)}"
        return f"{rng.choice(subjects)} {rest}."

    return "\n".join(sentence() for _ in range(sentences)) + "\n"
