<?xml version="1.0" encoding="UTF-8"?>
<!-- A PSAP that keeps each caller waiting until it gives up. -->
<scenario name="Queue">
  <recv request="INVITE">
    <action>
      <ereg regexp="Via:[[:print:]]*([[:space:]]+Via:[[:print:]]*)*" search_in="msg" assign_to="vias"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 183 Session Progress
    [last_Via:]
    [last_From:]
    [last_To:];tag=queue[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:queue@[local_ip]:[local_port]>
    Content-Length: 0

  ]]></send>
  <recv request="CANCEL"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=queue[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    SIP/2.0 487 Request Terminated
    [$vias]
    [last_From:]
    [last_To:];tag=queue[call_number]
    [last_Call-ID:]
    CSeq: 1 INVITE
    Content-Length: 0

  ]]></send>
  <recv request="ACK"/>
</scenario>
