"""Turn a masked model's folder, as transformers saves it, into the int8 files that `network.py` runs.

CTranslate2's own converter needs PyTorch and would run a repository's code, so its specification is filled straight
from the safetensors file. Every shape is checked here, because the runtime trusts what it is given.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from ctranslate2.specs import common_spec, transformer_spec
from safetensors import SafetensorError, safe_open
from tokenizers import BertWordPieceTokenizer, Tokenizer

from spellchan.errors import ModelError
from spellchan.model.tables import write_tables
from spellchan.rescoring.scorers.files import CONFIG, HEAD, METADATA, TOKENIZER, TOKENIZER_CONFIG, VOCABULARY, WEIGHTS

_ROBERTAS = ("roberta", "xlm-roberta", "camembert")  # their positions count from after the padding token's id
_FAMILIES = ("bert", "distilbert", *_ROBERTAS)
_SHORTEST_WINDOW = 16
_ROWS_AT_ONCE = 8192

# Map the names of DistilBERT's settings and tensors, of RoBERTa's head and of the oldest checkpoints to BERT's.
_SETTINGS = {
    "dim": "hidden_size",
    "hidden_dim": "intermediate_size",
    "n_layers": "num_hidden_layers",
    "n_heads": "num_attention_heads",
    "activation": "hidden_act",
}
_RENAMINGS = (
    (r"^(?:bert|distilbert|roberta)\.", ""),
    (r"\.gamma$", ".weight"),
    (r"\.beta$", ".bias"),
    (r"^transformer\.", "encoder."),
    (r"\.q_lin\.", ".self.query."),
    (r"\.k_lin\.", ".self.key."),
    (r"\.v_lin\.", ".self.value."),
    (r"\.out_lin\.", ".output.dense."),
    (r"\.sa_layer_norm\.", ".attention.output.LayerNorm."),
    (r"\.ffn\.lin1\.", ".intermediate.dense."),
    (r"\.ffn\.lin2\.", ".output.dense."),
    (r"\.output_layer_norm\.", ".output.LayerNorm."),
    (r"^(?:cls\.predictions\.transform\.dense|lm_head\.dense|vocab_transform)\.", "head.dense."),
    (r"^(?:cls\.predictions\.transform\.LayerNorm|lm_head\.layer_norm|vocab_layer_norm)\.", "head.LayerNorm."),
    (r"^(?:(?:cls\.predictions|lm_head)(?:\.decoder)?|vocab_projector)\.(weight|bias)$", r"head.decoder.\1"),
)


def convert(source: Path, target: Path, name: str) -> None:
    """Write the converted model into `target`. `name` is what messages call the model."""
    config = read_config(source, name)
    tokenizer = _read_tokenizer(source, name)
    try:
        with safe_open(source / WEIGHTS, "numpy") as file:
            tensors = _Tensors(file, name)
            metadata = _special_tokens(tokenizer, config, name)
            metadata["longest"] = _write_encoder(tensors, config, target)
            _write_head(tensors, config, target)
    except SafetensorError as error:
        raise ModelError(f"{WEIGHTS} of {name} is truncated or damaged ({error}); get it again") from None
    with (source / WEIGHTS).open("rb") as weights:
        metadata["fingerprint"] = hashlib.file_digest(weights, "sha256").hexdigest()
    tokenizer.save(str(target / TOKENIZER), pretty=False)
    (target / METADATA).write_text(json.dumps(metadata | {"epsilon": config["layer_norm_eps"]}), "utf-8")


def read_config(source: Path, name: str) -> dict[str, Any]:
    try:
        given = json.loads((source / CONFIG).read_bytes())
        config = {"layer_norm_eps": 1e-12} | {_SETTINGS.get(key, key): value for key, value in given.items()}
    except FileNotFoundError:
        raise ModelError(
            f"{name} has no {CONFIG}; give the folder of a masked model as transformers saves it"
        ) from None
    except (ValueError, AttributeError, RecursionError):
        raise ModelError(f"{CONFIG} of {name} is damaged; get it again") from None
    if config.get("model_type") not in _FAMILIES or config.get("is_decoder"):
        raise ModelError(
            f"{name} is an unsupported model ({config.get('model_type')}): "
            f"the second pass takes masked models of the types {', '.join(_FAMILIES)}"
        )
    for key, usual in (("hidden_act", "gelu"), ("position_embedding_type", "absolute")):
        if config.get(key, usual) != usual:
            raise ModelError(f"{name} is an unsupported model: its {key} is {config[key]}, not {usual}")
    sizes = ("hidden_size", "intermediate_size", "num_hidden_layers", "num_attention_heads", "vocab_size")
    is_sized = all(isinstance(config.get(key), int) and config[key] > 0 for key in (*sizes, "max_position_embeddings"))
    if not is_sized or config["hidden_size"] % config["num_attention_heads"]:
        raise ModelError(f"{CONFIG} of {name} does not give sound sizes; get it again")
    if not isinstance(config["layer_norm_eps"], float):
        raise ModelError(f"{CONFIG} of {name} does not give a sound layer_norm_eps; get it again")
    return config


class _Tensors:
    def __init__(self, file: Any, name: str) -> None:
        self._file, self.name = file, name
        self._keys = {_renamed(key): key for key in file.keys()}  # noqa: SIM118, it is no dict

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def get(self, key: str, *shape: int | None) -> Any:
        """None in `shape` stands for any size."""
        if key not in self:
            lack = "no head for masked words" if key.startswith("head.") else f"no tensor {key}"
            raise ModelError(f"{self.name} has {lack}; give a masked language model")
        stored = self._file.get_slice(self._keys[key])
        if stored.get_dtype() not in ("F16", "F32", "F64"):
            raise ModelError(f"{self.name} has unsupported {stored.get_dtype()} weights; save it as float32 or float16")
        found = stored.get_shape()
        if len(found) != len(shape) or not all(
            size and wanted in (size, None) for size, wanted in zip(found, shape, strict=True)
        ):
            raise ModelError(f"{self.name} does not fit its {CONFIG}: {key} has the shape {found}")
        tensor = self._file.get_tensor(self._keys[key]).astype(np.float32, copy=False)
        if not np.isfinite(tensor.sum()):
            raise ModelError(f"{WEIGHTS} of {self.name} is damaged: {key} is not finite; get it again")
        return tensor

    def fill_norm(self, spec: Any, key: str, width: int) -> None:
        spec.gamma, spec.beta = self.get(f"{key}.weight", width), self.get(f"{key}.bias", width)

    def fill_linear(self, spec: Any, keys: list[str], outputs: int, inputs: int) -> None:
        """Layers that share their input are concatenated into one."""
        weight = np.concatenate([self.get(f"{key}.weight", outputs, inputs) for key in keys])
        spec.weight, spec.weight_scale = _quantised(weight)
        spec.bias = np.concatenate([self.get(f"{key}.bias", outputs) for key in keys])


def _renamed(key: str) -> str:
    for pattern, replacement in _RENAMINGS:
        key = re.sub(pattern, replacement, key)
    return key


def _quantised(weight: Any) -> tuple[Any, Any]:
    """Each row as int8, and its scale."""
    scales = (127 / np.maximum(np.maximum(weight.max(axis=1), -weight.min(axis=1)), 1e-12)).astype(np.float32)
    rows = np.empty(weight.shape, np.int8)
    for start in range(0, len(weight), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        rows[part] = np.rint(weight[part] * scales[part, None])
    return rows, scales


def _write_encoder(tensors: _Tensors, config: dict[str, Any], target: Path) -> int:
    """Returns the longest sequence that the encoder accepts, in tokens."""
    width, inner, size = config["hidden_size"], config["intermediate_size"], config["vocab_size"]
    tensors.get(f"encoder.layer.{config['num_hidden_layers'] - 1}.output.dense.bias", width)  # before allocating layers
    if f"encoder.layer.{config['num_hidden_layers']}.output.dense.bias" in tensors:
        raise ModelError(f"{tensors.name} does not fit its {CONFIG}: it has more layers")
    encoder = transformer_spec.TransformerEncoderSpec(
        config["num_hidden_layers"],
        config["num_attention_heads"],
        pre_norm=False,
        activation=common_spec.Activation.GELU,
        layernorm_embedding=True,
    )
    encoder.scale_embeddings = False
    words = encoder.embeddings[0]
    words.weight, words.weight_scale = _quantised(tensors.get("embeddings.word_embeddings.weight", size, width))
    positions = tensors.get("embeddings.position_embeddings.weight", config["max_position_embeddings"], width)
    if config["model_type"] in _ROBERTAS:
        positions = positions[(config["pad_token_id"] if isinstance(config.get("pad_token_id"), int) else 1) + 1 :]
    if len(positions) < _SHORTEST_WINDOW:
        raise ModelError(f"{tensors.name} is an unsupported model: it reads under {_SHORTEST_WINDOW} tokens at once")
    if config["model_type"] != "distilbert":  # every token is of the first type
        positions = positions + tensors.get("embeddings.token_type_embeddings.weight", None, width)[0]
    encoder.position_encodings.encodings = positions
    tensors.fill_norm(encoder.layernorm_embedding, "embeddings.LayerNorm", width)
    for number, layer in enumerate(encoder.layer):
        key, attention = f"encoder.layer.{number}", layer.self_attention
        projections = [f"{key}.attention.self.{part}" for part in ("query", "key", "value")]
        tensors.fill_linear(attention.linear[0], projections, width, width)
        tensors.fill_linear(attention.linear[1], [f"{key}.attention.output.dense"], width, width)
        tensors.fill_norm(attention.layer_norm, f"{key}.attention.output.LayerNorm", width)
        tensors.fill_linear(layer.ffn.linear_0, [f"{key}.intermediate.dense"], inner, width)
        tensors.fill_linear(layer.ffn.linear_1, [f"{key}.output.dense"], width, inner)
        tensors.fill_norm(layer.ffn.layer_norm, f"{key}.output.LayerNorm", width)
    spec = transformer_spec.TransformerEncoderModelSpec(encoder)
    spec.config.layer_norm_epsilon = config["layer_norm_eps"]
    spec.register_vocabulary([str(token) for token in range(size)])  # it is given ids, never tokens
    spec.config.unk_token = spec.config.bos_token = spec.config.eos_token = "0"
    spec.validate()
    spec.save(str(target))
    return len(positions)


def _write_head(tensors: _Tensors, config: dict[str, Any], target: Path) -> None:
    width, size = config["hidden_size"], config["vocab_size"]
    arrays = {
        "dense.bias": tensors.get("head.dense.bias", width),
        "norm.weight": tensors.get("head.LayerNorm.weight", width),
        "norm.bias": tensors.get("head.LayerNorm.bias", width),
        "decoder.bias": tensors.get("head.decoder.bias", size),
    }
    decoder = "head.decoder.weight" if "head.decoder.weight" in tensors else "embeddings.word_embeddings.weight"
    arrays["dense.rows"], arrays["dense.scales"] = _quantised(tensors.get("head.dense.weight", width, width))
    arrays["decoder.rows"], arrays["decoder.scales"] = _quantised(tensors.get(decoder, size, width))
    write_tables(target / HEAD, {name: array.tobytes() for name, array in arrays.items()})


def _read_tokenizer(source: Path, name: str) -> Any:
    if not (source / TOKENIZER).is_file() and not (source / VOCABULARY).is_file():
        raise ModelError(f"{name} has no {TOKENIZER}; save its fast tokenizer beside it")
    try:
        if (source / TOKENIZER).is_file():
            tokenizer = Tokenizer.from_file(str(source / TOKENIZER))
        else:
            given = (
                json.loads((source / TOKENIZER_CONFIG).read_bytes()) if (source / TOKENIZER_CONFIG).is_file() else {}
            )
            pieces = BertWordPieceTokenizer(str(source / VOCABULARY), lowercase=given.get("do_lower_case", True))
            tokenizer = Tokenizer.from_str(pieces.to_str())
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode("a \u4e2d \U0010fffd")  # a tokenizer with no unknown token fails only when used
    except Exception as error:  # the library raises nothing narrower
        raise ModelError(f"the tokenizer of {name} is damaged ({error}); get it again") from None
    return tokenizer


def _special_tokens(tokenizer: Any, config: dict[str, Any], name: str) -> dict[str, Any]:
    if max(tokenizer.get_vocab().values()) >= config["vocab_size"]:
        raise ModelError(f"the tokenizer of {name} has more tokens than its model; they do not belong together")
    for tokens in (("<mask>", "<s>", "</s>", "<unk>"), ("[MASK]", "[CLS]", "[SEP]", "[UNK]")):
        if None not in (ids := list(map(tokenizer.token_to_id, tokens))):
            added = [token for token, about in tokenizer.get_added_tokens_decoder().items() if about.special]
            return dict(zip(("mask", "first", "last", "unknown"), ids, strict=True)) | {"special": [*ids, *added]}
    raise ModelError(f"the tokenizer of {name} has no mask token; give a masked language model")
