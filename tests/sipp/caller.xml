<?xml version="1.0" encoding="UTF-8"?>
<!-- One call with a PIDF-LO for each line of the injection file:
     Request-URI; position; cell. It gives up if it hears 183.
     The log has the call's number and its real outcome: the user part of the
     Contact that answered, or else the status. -->
<scenario name="Caller">
  <nop>
    <action>
      <log message="start [call_number]"/>
    </action>
  </nop>
  <send retrans="500"><![CDATA[
    INVITE [field0] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number];rport
    Max-Forwards: 70
    From: <sip:caller@ims.example.org>;tag=[pid]-[call_number]
    To: <[field0]>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:caller@[local_ip]:[local_port]>
    P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=[field2]
    Geolocation: <cid:here@phone>
    Geolocation-Routing: yes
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
    a=rtpmap:0 PCMU/8000

    --part
    Content-Type: application/pidf+xml
    Content-ID: <here@phone>

    <?xml version="1.0" encoding="UTF-8"?>
    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="pres:caller@ims.example.org">
    <dm:device id="phone"><gp:geopriv><gp:location-info>
    <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>[field1]</gml:pos>
    <gs:radius uom="urn:ogc:def:uom:EPSG::9001">30</gs:radius></gs:Circle>
    </gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv>
    <dm:deviceID>urn:gsma:imei:00000000-000000-0</dm:deviceID></dm:device></presence>
    --part--
  ]]></send>
  <label id="wait"/>
  <recv response="100" optional="true" next="wait"/>
  <recv response="183" optional="true" next="cancel"/>
  <recv response="180" optional="true" next="wait"/>
  <recv response="380" optional="true" next="refused"><action><log message="end [call_number] 380"/></action></recv>
  <recv response="403" optional="true" next="refused"><action><log message="end [call_number] 403"/></action></recv>
  <recv response="503" optional="true" next="refused"><action><log message="end [call_number] 503"/></action></recv>
  <recv response="603" optional="true" next="refused"><action><log message="end [call_number] 603"/></action></recv>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="sip:([^@]*)@" search_in="hdr" header="Contact:" assign_to="contact,psap"/>
      <log message="end [call_number] [$psap]"/>
    </action>
  </recv>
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
  <pause/>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    [routes]
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0

  ]]></send>
  <recv response="200" next="done"/>

  <label id="cancel"/>
  <send retrans="500"><![CDATA[
    CANCEL [field0] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number];rport
    Max-Forwards: 70
    From: <sip:caller@ims.example.org>;tag=[pid]-[call_number]
    To: <[field0]>
    Call-ID: [call_id]
    CSeq: 1 CANCEL
    Content-Length: 0

  ]]></send>
  <recv response="200" optional="true"/>
  <recv response="487"><action><log message="end [call_number] 487"/></action></recv>

  <label id="refused"/>
  <send><![CDATA[
    ACK [field0] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number];rport
    Max-Forwards: 70
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0

  ]]></send>
  <label id="done"/>
  <nop/>
  <Reference variables="contact"/>
</scenario>
