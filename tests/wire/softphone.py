"""baresip, as a real phone."""

from lab.system import Process, reserve_port, wait_for

ANSWER = (b"v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
          b"m=audio %d RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n")


def start(lab, port, account, *arguments):
    """It plays back what it hears."""
    home = lab.tables()
    (home / "config").write_text(f"""sip_listen 127.0.0.1:{port}
net_interface 127.0.0.1
module_path /usr/lib/baresip/modules
module g711.so
module aubridge.so
audio_source aubridge,call
audio_player aubridge,call
audio_alert aubridge,alert
module_tmp account.so
module_app menu.so
""")
    (home / "accounts").write_text(f"{account};regint=0\n")
    phone = Process(["stdbuf", "-oL", "baresip", "-4", "-f", home, *arguments], home / "log")
    lab.callback(phone.stop)
    lab.callback(lambda: print(phone.log))
    return phone


def dial(lab, server, number):
    return start(lab, reserve_port(), f"<sip:desk@{server.address}>", "-e", f"/dial {number}")


def answer(lab, phone, callee):
    """Answers the phone's call, and gives its INVITE and our 200 once it is established."""
    media = lab.peer()
    arrived = callee.expect("INVITE")
    sent = callee.reply(arrived, 200, ["Content-Type: application/sdp"], ANSWER % media.port)
    callee.expect("ACK", arrived)
    wait_for(lambda: "Call established" in phone.log, "baresip to have the call")
    return arrived, sent
