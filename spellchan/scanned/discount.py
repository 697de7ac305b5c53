"""OCR errors cluster. So the searches discount every edit by `burst`, and add that back once for each word."""

from collections.abc import Mapping

from spellchan.channel.costs import Channel, pack_rules
from spellchan.channel.rules import Rule

MIN_COST = 0.4  # no discount makes a rule cheaper than this


def discounted_channel(rules: Mapping[Rule, float], plain_edits: Mapping[str, float], discount: float) -> Channel:
    if discount:
        limit = MIN_COST + discount
        rules = {rule: cost - discount if cost > limit else min(cost, MIN_COST) for rule, cost in rules.items()}
    return Channel([pack_rules(rules)], **{edit: max(cost - discount, 1) for edit, cost in plain_edits.items()})
