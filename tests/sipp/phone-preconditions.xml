<?xml version="1.0" encoding="UTF-8"?>
<!-- The UE of the Rel-6 emergency flows: offer, offer response, response
     confirmation, resource reservation, ringing, answer and release. -->
<scenario name="UE with preconditions">
  <send retrans="500"><![CDATA[
    INVITE urn:service:sos SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <sip:caller@ims.example.org>;tag=ue[call_number]
    To: <urn:service:sos>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:ue@[local_ip]:[local_port]>
    Supported: 100rel, precondition
    Geolocation: <cid:here@ue>
    Geolocation-Routing: yes
    P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=3104100001000A001
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/sdp

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    a=curr:qos local none
    a=des:qos mandatory local sendrecv

    --part
    Content-Type: application/pidf+xml
    Content-ID: <here@ue>

    <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="pres:caller@ims.example.org">
    <tuple id="ue"><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
    <Point xmlns="http://www.opengis.net/gml"><pos>1 1</pos></Point>
    </location-info><usage-rules/></geopriv></status></tuple></presence>
    --part--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="183" rrs="true"/>
  <send retrans="500"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    [routes]
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 2 PRACK
    RAck: 1 1 INVITE
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <send retrans="500"><![CDATA[
    UPDATE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    [routes]
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 3 UPDATE
    Contact: <sip:ue@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 0
    a=curr:qos local sendrecv
    a=des:qos mandatory local sendrecv
  ]]></send>
  <recv response="200"/>
  <recv response="180"/>
  <recv response="200"/>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    [routes]
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    [routes]
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 4 BYE
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
