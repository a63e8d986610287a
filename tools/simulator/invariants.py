"""What must hold of each call. docs/testing.md lists the invariants with their exceptions."""

from typing import Any, Iterator, Optional

from .agent import T1, TIMEOUT
from .nodes import DEFAULT_PSAP, Node, Nodes
from .story import Passage, Story

DEADLINE = 10.0
# A message that is lost is sent again for TIMEOUT, and its last copy may be late.
SETTLING = TIMEOUT + 3
# A node goes on with a finished INVITE for as long as it may have to cancel or hang up on a branch.
AFTERMATH = TIMEOUT
# tm's max_inv_lifetime
LONGEST_RINGING = 180.0


def is_final(passage: Passage) -> bool:
    return passage.kind.endswith(" INVITE") and passage.kind >= "200"


def first_arrival(passages: Iterator[Passage]) -> Optional[float]:
    return min((each.arrived for each in passages if each.arrived), default=None)


def lost_its_transaction(story: Story, node: Node) -> bool:
    """True if the node went down while it had, or could have had, a transaction for the call's INVITE."""
    began = first_arrival(story.find("", node.name, "INVITE"))
    if not began:
        return False
    last = max(each.arrived or each.sent for each in story.passages
               if node.name in (each.source, each.destination) and each.kind.endswith(("INVITE", "CANCEL", "ACK")))
    finals = [each for each in story.find(node.name) if is_final(each)]
    branches = {each.branch for each in story.find(node.name, kind="INVITE")}
    settled = {each.branch for each in story.find("", node.name) if is_final(each) and each.arrived}
    is_done = finals and branches <= settled and any(each.arrived for each in story.find("", node.name, "ACK"))
    return node.was_down(began, last + T1 if is_done else max(last, story.ended or last) + AFTERMATH)


def deadline(story: Story, nodes: Nodes) -> Iterator[str]:
    began = first_arrival(story.find("phone", kind="INVITE"))
    if not began or (story.left and story.left < began + DEADLINE) or lost_its_transaction(story, nodes.pcscf):
        return
    news = [each for each in story.find("pcscf", "phone")
            if each.kind.endswith(" INVITE") and each.kind > "101" and each.sent <= began + DEADLINE]
    heard = first_arrival(iter(news))
    if not news:
        yield "deadline: the P-CSCF sent neither ringing nor an answer in time"
    elif not heard and len(news) == 1 and news[0].sent < began + DEADLINE - 2 * T1:
        yield f"deadline: the one {news[0].kind} was lost, and not sent again"


def one_answer(story: Story, nodes: Nodes) -> Iterator[str]:
    if lost_its_transaction(story, nodes.pcscf):
        return
    finals = [each for each in story.find("pcscf", "phone") if is_final(each)]
    answers = {(each.kind[:3], each.to_tag) for each in finals}
    allowed = {"200", "380"}
    if story.left:
        allowed.add("487")
    if any(story.find("psap", kind="422")):
        allowed.add("422")
    if not first_arrival(iter(finals)):
        yield "one answer: the caller got none"
    elif len(answers) > 1:
        yield f"one answer: the caller was sent {sorted(answers)}"
    elif finals[0].kind[:3] not in allowed:
        yield f"one answer: the caller got {finals[0].kind}"


def last_resort(story: Story, nodes: Nodes, drained: list[tuple[str, float, float]]) -> Iterator[str]:
    """A 380 comes only when each E-CSCF was tried, and an E-CSCF's 503 only when the default PSAP was."""
    refusal = next(story.find("pcscf", "phone", "380"), None)
    if not refusal or story.left or any(lost_its_transaction(story, node) for node in nodes.by_name.values()):
        return
    for node in nodes.ecscfs:
        was_drained = any(name == node.name and since <= refusal.sent and until >= story.began
                          for name, since, until in drained)
        if not was_drained and not any(story.find("pcscf", node.name, "INVITE")):
            yield f"last resort: {node.name} was not tried"
        if any(story.find(node.name, "pcscf", "503")) and not any(story.find(node.name, DEFAULT_PSAP, "INVITE")):
            yield f"last resort: {node.name} did not try the default PSAP"


def psaps_released(story: Story, nodes: Nodes) -> Iterator[str]:
    for tag, leg in story.legs.items():
        if leg.ended:
            continue
        if not lost_its_transaction(story, nodes.pcscf) and not lost_its_transaction(story, nodes.by_name[leg.ecscf]):
            yield f"PSAP left: {tag} still rings, or is still in the call"


def went_down_ringing(story: Story, node: Node, pcscf: Node) -> bool:
    """Once the P-CSCF has lost a call that rings, no CANCEL can come, and the node has it until its own timer ends."""
    if any(is_final(each) for each in story.find(node.name, "pcscf")) or not lost_its_transaction(story, pcscf):
        return False
    return node.was_down(story.began, story.began + LONGEST_RINGING)


def audit(story: Story, node: Node, pcscf: Node, lines: list[dict[str, Any]], names: dict[str, str]) -> Iterator[str]:
    """`names` gives the name of each PSAP that an audit line knows by its URI."""
    if lost_its_transaction(story, node) or went_down_ringing(story, node, pcscf):
        return
    invites = {each.branch for each in story.find("pcscf", node.name, "INVITE") if each.arrived}
    if len(lines) != len(invites):
        yield f"audit: {node.name} has {len(lines)} lines for {len(invites)} INVITEs"
    if len(lines) != 1:
        return
    said = next((int(each.kind[:3]) for each in story.find(node.name, "pcscf") if is_final(each)), 0)
    tried = list({each.branch: each.destination for each in story.find(node.name, "psap", "INVITE")}.values())
    noted = [names.get(attempt["psap"], attempt["psap"]) for attempt in lines[0]["attempts"]]
    if lines[0]["status"] != said:
        yield f"audit: {node.name} noted {lines[0]['status']}, and sent {said}"
    if noted != tried:
        yield f"audit: {node.name} noted {noted}, and tried {tried}"
