<?xml version="1.0" encoding="UTF-8"?>
<!-- The far end of the Rel-6 emergency flows: a SIP emergency centre, or an
     MGCF, whose SIP side is the same. The INVITE's Via and Record-Route are
     kept, since its answers follow other requests. -->
<scenario name="Emergency centre with preconditions">
  <recv request="INVITE"/>
  <nop>
    <action>
      <assignstr assign_to="vias" value="[last_Via:]"/>
      <assignstr assign_to="routes" value="[last_Record-Route:]"/>
    </action>
  </nop>
  <send><![CDATA[
    SIP/2.0 183 Session Progress
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=centre[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Require: 100rel, precondition
    RSeq: 1
    Contact: <sip:centre@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    a=curr:qos remote none
    a=conf:qos remote sendrecv
  ]]></send>
  <recv request="PRACK"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <recv request="UPDATE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:centre@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    a=curr:qos remote sendrecv
  ]]></send>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [$vias]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    CSeq: 1 INVITE
    Contact: <sip:centre@[local_ip]:[local_port]>
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [$vias]
    [$routes]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    CSeq: 1 INVITE
    Contact: <sip:centre@[local_ip]:[local_port]>
    Content-Length: 0

  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
</scenario>
