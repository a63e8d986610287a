"""How many calls go to a backup needlessly, when the way to a healthy PSAP loses 5% in each direction."""

import random
import time

from lab.bodies import located
from lab.system import wait_for
from rig import SOS, await_hop

LOSS, CALLS, RATE = 0.05, 2000, 100


def measure(lab):
    # Over TCP the kernel would make up for the loss.
    psap, backup, phone, chance = lab.peer().refuse_tcp(), lab.peer(), lab.peer(), random.Random(1)
    at_backup, rang = set(), set()

    def take_lossily(message):
        if chance.random() < LOSS:
            return True
        statuses = {"OPTIONS": [200], "INVITE": [100, 180]}.get(message.method, [])
        for status in statuses:
            if chance.random() >= LOSS:
                psap.reply(message, status)
        return True

    def take_at_backup(message):
        if message.method == "INVITE":
            at_backup.add(message.call_id)
            backup.reply(message, 180)
        return backup.answer_if_probe(message) or True
    psap.automatic, backup.automatic = take_lossily, take_at_backup
    phone.automatic = lambda message: (message.status == 180 and rang.add(message.call_id)) or True
    ecscf = lab.ecscf(psap, backup, memory=512)
    await_hop(ecscf, psap, state="alive")
    for _ in range(CALLS):
        phone.invite(ecscf, SOS, *located(1, 1))
        time.sleep(1 / RATE)
    wait_for(lambda: len(rang) == CALLS, "every call to ring")
    print(f"With {LOSS:.0%} loss each way, {len(at_backup)} of {CALLS} calls went to the backup")
    yield "of 200 calls go to a backup needlessly", 200 * len(at_backup) / CALLS, "<", 1
