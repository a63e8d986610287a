<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.4//EN" "http://www.oasis-open.org/docbook/xml/4.4/docbookx.dtd">
<!-- Generated from docs/reference.md by `make module-docs`. Paths are those of the ims_emerg project. -->
<book><bookinfo><title>IMS_EMERG Module</title></bookinfo><chapter><title>Reference</title>
<para><literal>ims_emerg</literal> detects IMS emergency calls, answers 380 (Alternative Service), and routes calls to a PSAP. It needs the modules <literal>tm</literal> and <literal>sl</literal>, loaded before it,
and some libraries (docs/install.md).</para>
<section><title>Functions</title>
<para>These are the functions to call from a cfg of your own. The module's others are steps of the shipped routes, and stay supported too.</para>
<informaltable><tgroup cols="2"><thead><row><entry>Function</entry><entry>What it does</entry></row>
</thead>
<tbody><row><entry><literal>ims_emerg_detect()</literal></entry><entry>Tells whether a request is an emergency request</entry></row>
<row><entry><literal>ims_emerg_is_of_call()</literal></entry><entry>Tells whether a request is an emergency request, its CANCEL, or the ACK of its failure</entry></row>
<row><entry><literal>ims_send_380([reason[, mode]])</literal></entry><entry>Answers 380, so that the UE redials as an emergency call, over CS or IMS</entry></row>
<row><entry><literal>ecscf_route_psap()</literal></entry><entry>Chooses the PSAPs, and prepares the first attempt</entry></row>
<row><entry><literal>ims_emerg_relay()</literal></entry><entry>Relays the request, in place of <literal>t_relay()</literal></entry></row>
<row><entry><literal>ims_emerg_answer_stands()</literal></entry><entry>In a failure route of your own, tells whether the response must go to the caller</entry></row>
<row><entry><literal>ecscf_answer_stands()</literal></entry><entry>Another name for that</entry></row>
<row><entry><literal>ecscf_next_psap()</literal></entry><entry>In a failure route of your own, prepares the next attempt</entry></row>
<row><entry><literal>ecscf_in_dialog()</literal></entry><entry>Routes a request within the call, in place of <literal>loose_route()</literal></entry></row>
<row><entry><literal>ims_emerg_set_location(items)</literal></entry><entry>Sets the caller's location</entry></row>
<row><entry><literal>ecscf_add_psap(id)</literal></entry><entry>Puts a PSAP before the tables' choice</entry></row>
<row><entry><literal>ecscf_defer_psap(id)</literal></entry><entry>Puts a PSAP after its backups</entry></row>
<row><entry><literal>ecscf_withhold_caller()</literal></entry><entry>Withholds the caller's identity and location from the PSAP</entry></row>
<row><entry><literal>pcscf_emerg_set_caller(kind, identities, path)</literal></entry><entry>Gives the P-CSCF the caller's registration, from your own registrar</entry></row>
<row><entry><literal>ims_emerg_screen()</literal></entry><entry>Takes an untrusted caller's claims out, where there is no P-CSCF</entry></row>
<row><entry><literal>ims_emerg_is_trusted()</literal></entry><entry>Tests the source address against <literal>trusted</literal></entry></row>
<row><entry><literal>ims_emerg_service_in(services)</literal></entry><entry>Tests the emergency service, such as <literal>marine</literal></entry></row>
<row><entry><literal>ims_emerg_access_in(types)</literal></entry><entry>Tests the access type, such as Wi-Fi</entry></row>
<row><entry><literal>ims_emerg_network_in(networks)</literal></entry><entry>Tests the serving cell's country or network</entry></row>
<row><entry><literal>ims_emerg_cs_media()</literal></entry><entry>Tells whether the SDP asks for CS media</entry></row>
<row><entry><literal>pcscf_emerg_called_lately()</literal></entry><entry>Tells whether the callee has just made an emergency call</entry></row>
<row><entry><literal>ims_3gpp_insert_info(text)</literal></entry><entry>Adds a 3GPP IMS XML body with <literal>service-info</literal></entry></row>
<row><entry><literal>ims_3gpp_insert_alternative(reason, mode)</literal></entry><entry>Adds a 3GPP IMS XML body with <literal>alternative-service</literal></entry></row>
<row><entry><literal>ims_3gpp_remove()</literal></entry><entry>Removes the 3GPP IMS XML body</entry></row>
</tbody>
</tgroup>
</informaltable><para>Every function returns true or false, and never stops the script. Arguments may hold variables, and <literal>$null</literal> counts as empty.
In KEMI each is <literal>KSR.ims_emerg.NAME</literal>, and returns 1 or -1.</para>
</section>
<section><title>The pages</title>
<informaltable><tgroup cols="2"><thead><row><entry>Page</entry><entry>Holds</entry></row>
</thead>
<tbody><row><entry>Functions for your cfg</entry><entry>The functions above, each with an example</entry></row>
<row><entry>All roles</entry><entry>Settings for listening, tables, timers, stored state and monitoring</entry></row>
<row><entry>P-CSCF</entry><entry>Settings for the E-CSCF pool, policy, the 380, media and Rx</entry></row>
<row><entry>E-CSCF</entry><entry>Settings for choosing the PSAP, lookups, privacy, sessions and audit</entry></row>
<row><entry>LRF</entry><entry>Settings for reference numbers and location URIs</entry></row>
<row><entry>Gateway</entry><entry>Settings for plain SIP phones as IMS callers</entry></row>
<row><entry>Variables</entry><entry><literal>$emerg()</literal>, <literal>$emerg_calls()</literal>, <literal>$emerg_event()</literal></entry></row>
<row><entry>RPC commands</entry><entry>What kamcmd can ask and change</entry></row>
<row><entry>Counters</entry><entry>The statistics</entry></row>
<row><entry>Steps of the shipped routes</entry><entry>The functions that <literal>kamailio-cfg/routes/</literal> calls for you</entry></row>
</tbody>
</tgroup>
</informaltable></section>
<section><title>Settings and parameters</title>
<para>A setting, such as <literal>EMERG_PLMN</literal>, configures one of the shipped cfgs. Define it above the include, or with <literal>-A</literal> on the command line:</para>
<programlisting>#!define EMERG_PLMN "310-410"
include_file "/etc/kamailio/emergency/ecscf.cfg"
</programlisting>
<para>Most settings set a module parameter, and the two then share one entry. In a cfg that includes none of ours, use the parameter.
No setting or parameter is mandatory. The module needs <literal>tm</literal>, <literal>sl</literal> and <literal>pv</literal>.</para>
<programlisting>modparam("ims_emerg", "plmn", "310-410")
</programlisting>
</section>
<section><title>The shipped cfgs</title>
<para><literal>pcscf.cfg</literal>, <literal>ecscf.cfg</literal>, <literal>lrf.cfg</literal> and <literal>gateway.cfg</literal> are whole servers. The logic of each is in <literal>routes/</literal>, for including in a cfg of your own (docs/drop-in.md).
From a checkout, one runs like this:</para>
<programlisting>mkdir -p /tmp/ecscf
kamailio -DD -E -x tlsf -f kamailio-cfg/ecscf.cfg -Y /tmp/ecscf \
    -L build:/usr/lib/x86_64-linux-gnu/kamailio/modules \
    -A EMERG_LISTEN=127.0.0.1:5062 -A 'EMERG_PLMN="310-410"'
</programlisting>
<para>Each server answers an OPTIONS that is addressed to it, has kamcmd's socket at <literal>kamailio_ctl</literal> in the run directory (<literal>-Y</literal>), and by default writes only there.
Use <literal>-x tlsf</literal>: the default allocator is several times slower under load.</para>
</section>
</chapter>
<chapter><title>Reference: functions for your cfg</title>
<para>These are the functions to call from a cfg of your own. The reference's first page lists them in one table, and says what holds for all of them.
The module's other functions are steps of the shipped routes.</para>
<section><title>Detecting and refusing a call</title>
<section><title>ims_emerg_detect()</title>
<para>True for an initial or standalone request to an <literal>sos</literal> or <literal>test.sos</literal> URN, to 112 or 911, or to a number in <literal>numbers.csv</literal>, in any of the forms that phones send (docs/pcscf.md). Always false for REGISTER. It does not change the request. If the script has rewritten the Request-URI to an emergency one, the service is taken from the new URI.</para>
<programlisting>if(ims_emerg_detect()) route(SOS);
</programlisting>
</section>
<section><title>ims_emerg_is_of_call()</title>
<para>Like <literal>ims_emerg_detect()</literal>, but also true for the CANCEL of an emergency request and for the ACK of its failure response. Use it to exempt all of these from your own checks.</para>
<programlisting>if(!ims_emerg_is_of_call()) route(CHECKS);
</programlisting>
</section>
<section><title>ims_send_380([reason[, mode]])</title>
<para>Answers 380 (Alternative Service) with the 3GPP IMS XML body, from a request route or a failure route. If <literal>reason</literal> is absent or empty, the module parameter <literal>reason</literal> is used. <literal>mode</literal> is <literal>emergency</literal> (the default), <literal>emergency-registration</literal> (adds the action that tells the UE to register for emergency) or <literal>ims-emergency</literal> (the Rel-7 type). In KEMI, the forms with one and two arguments are <literal>ims_send_380_reason</literal> and <literal>ims_send_380_mode</literal>.</para>
<para>A test call (docs/test-call.md) gets 404 instead, since a 380 would make the phone place a real emergency call.</para>
<programlisting>ims_send_380("Register first", "emergency-registration");
</programlisting>
</section>
</section>
<section><title>Routing to a PSAP</title>
<para>With the <literal>dialog</literal> module and the <literal>htable</literal> tables <literal>emerg_calls</literal> and <literal>emerg_psaps</literal>, the <literal>ecscf_</literal> functions also keep the list of calls and the state of PSAPs.</para>
<section><title>ecscf_route_psap()</title>
<para>Chooses the call's PSAPs, and prepares the first attempt: Request-URI, Route, charging headers and timers. It also adds Record-Route, if <literal>rr</literal> is loaded and the script adds none. Relay statefully, because the edits are made on each branch. If the script arms no failure route, the module makes the further attempts itself, and answers 380 when all have failed. False if the request is not an emergency request, if there is no PSAP, or in a flood (docs/availability.md).</para>
<programlisting>if(ecscf_route_psap()) ims_emerg_relay();
</programlisting>
</section>
<section><title>ims_emerg_relay()</title>
<para>Use it in place of <literal>t_relay()</literal>. It also chooses UDP or TCP (docs/next-hops.md), goes on to the next PSAP if the request cannot be sent to this one, and refuses requests in a flood (docs/availability.md). If it returns false, nothing was sent, and the script must answer the request.</para>
<programlisting>if(!ims_emerg_relay()) ims_send_380();
</programlisting>
</section>
<section><title>ims_emerg_answer_stands()</title>
<para>In a failure route of any role: true if the response must go to the caller, and no further attempt may be made. That is so after the caller's CANCEL, and for a few answers (docs/fail-over.md).</para>
<programlisting>if(ims_emerg_answer_stands()) exit;
</programlisting>
</section>
<section><title>ecscf_answer_stands()</title>
<para>Another name for <literal>ims_emerg_answer_stands()</literal>.</para>
<programlisting>if(ecscf_answer_stands()) exit;
</programlisting>
</section>
<section><title>ecscf_next_psap()</title>
<para>Prepares the next attempt, from the original request. Call it in a failure route, or after <literal>t_relay()</literal> has failed. False when no PSAP is left, when the deadline has passed, or if <literal>ims_emerg_answer_stands()</literal> is true.</para>
<programlisting>if(ecscf_next_psap()) t_relay();
</programlisting>
</section>
<section><title>ecscf_in_dialog()</title>
<para>Use it in place of <literal>loose_route()</literal> for a dialog that <literal>ecscf_route_psap()</literal> Record-Routed. It also stores location updates and handles the charging headers. False for any other dialog, for a caller's request from outside <literal>trusted</literal>, and for a request whose route leads anywhere but to the ends that its token names (docs/availability.md).</para>
<programlisting>if(ecscf_in_dialog()) t_relay();
</programlisting>
</section>
</section>
<section><title>Steering a call with your own data</title>
<section><title>ims_emerg_set_location(items)</title>
<para>Sets the caller's location from your own data. It is used in place of the location in the request. <literal>items</literal> are <literal>key=value</literal> pairs separated by <literal>;</literal>; steering from the script (docs/psaps.md) lists the keys.</para>
<programlisting>ims_emerg_set_location("lat=47.5;lon=-122.5;radius=30");
</programlisting>
</section>
<section><title>ecscf_add_psap(id)</title>
<para>Puts a PSAP of <literal>psaps.csv</literal> and its backups before the PSAPs that the tables choose. Call it before <literal>ecscf_route_psap()</literal>, up to eight times; the PSAPs are tried in the order in which you add them.</para>
<programlisting>ecscf_add_psap("king");
</programlisting>
</section>
<section><title>ecscf_defer_psap(id)</title>
<para>Has a PSAP of <literal>psaps.csv</literal> tried after its backups, for this call only. Call it before <literal>ecscf_route_psap()</literal>.</para>
<programlisting>ecscf_defer_psap("king");
</programlisting>
</section>
<section><title>ecscf_withhold_caller()</title>
<para>Withholds the caller's identity and location from the PSAP for the whole call, as privacy (docs/ecscf.md) does. The choice of PSAP still uses them.</para>
<programlisting>if($hdr(Privacy) =~ "id") ecscf_withhold_caller();
</programlisting>
</section>
<section><title>pcscf_emerg_set_caller(kind, identities, path)</title>
<para>At a P-CSCF, sets the caller's registration state and identities from your own registrar. <literal>kind</literal> is <literal>normal</literal>, <literal>emergency</literal> or <literal>none</literal>. The first of <literal>identities</literal> is the default public identity. <literal>path</literal> is the P-CSCF's URI in the registration's Path.</para>
<programlisting>pcscf_emerg_set_caller("normal", "&lt;sip:a@x&gt;,&lt;tel:+1&gt;", "sip:term@pcscf");
</programlisting>
</section>
<section><title>ims_emerg_screen()</title>
<para>For a server that routes to PSAPs with no P-CSCF in front. Takes what only a network may say (docs/security.md) out of an emergency request, and out of the requests and responses in its dialog, unless it is from <literal>trusted</literal>. Other requests stay as they are. Call it first in <literal>request_route</literal>. False only with no memory.</para>
<programlisting>ims_emerg_screen();
</programlisting>
</section>
</section>
<section><title>Conditions for your policy</title>
<section><title>ims_emerg_is_trusted()</title>
<para>True if the message's source address is in a subnet of the parameter <literal>trusted</literal>.</para>
<programlisting>if(!ims_emerg_is_trusted()) route(FORBID);
</programlisting>
</section>
<section><title>ims_emerg_service_in(services)</title>
<para>True if the request is an emergency request for one of the comma-separated services, or for a sub-service of one.</para>
<programlisting>if(ims_emerg_service_in("marine,ecall")) ims_send_380();
</programlisting>
</section>
<section><title>ims_emerg_access_in(types)</title>
<para>True if the access type in P-Access-Network-Info starts with one of the comma-separated types.</para>
<programlisting>if(ims_emerg_access_in("IEEE-802.11")) ims_send_380();
</programlisting>
</section>
<section><title>ims_emerg_network_in(networks)</title>
<para>True if the serving cell is in one of the comma-separated countries (MCC) or networks (MCC-MNC).</para>
<programlisting>if(ims_emerg_network_in("262,232-01")) ims_send_380();
</programlisting>
</section>
<section><title>ims_emerg_cs_media()</title>
<para>True if the SDP asks for circuit-switched media, with <literal>c=PSTN</literal>.</para>
<programlisting>if(ims_emerg_cs_media()) ims_send_380();
</programlisting>
</section>
<section><title>pcscf_emerg_called_lately()</title>
<para>At a P-CSCF, true if the callee's flow or identity made an emergency call within <literal>callback_window</literal>, so that this request may be a PSAP's callback.</para>
<programlisting>if(pcscf_emerg_called_lately()) route(NO_VOICEMAIL);
</programlisting>
</section>
</section>
<section><title>The 3GPP IMS XML body</title>
<section><title>ims_3gpp_insert_info(text)</title>
<para>Adds a 3GPP IMS XML body with <literal>service-info</literal>. It replaces any other such body, and makes a multipart body if need be. Call it before functions that rewrite the SDP.</para>
<programlisting>ims_3gpp_insert_info("$var(info)");
</programlisting>
</section>
<section><title>ims_3gpp_insert_alternative(reason, mode)</title>
<para>Adds a 3GPP IMS XML body with <literal>alternative-service</literal>, as <literal>ims_3gpp_insert_info()</literal> does. <literal>mode</literal> is as for <literal>ims_send_380()</literal>.</para>
<programlisting>ims_3gpp_insert_alternative("Redial", "emergency");
</programlisting>
</section>
<section><title>ims_3gpp_remove()</title>
<para>Removes the 3GPP IMS XML body or body part. False if there is none.</para>
<programlisting>ims_3gpp_remove();
</programlisting>
</section>
</section>
</chapter>
<chapter><title>Reference: all roles</title>
<para>The reference's first page says how settings and parameters are used.
The functions are on two other pages: those for your cfg, and the steps of the shipped routes.</para>
<section><title>Server settings</title>
<section><title>EMERG_LISTEN</title>
<para>The address and port for UDP and TCP. It is not quoted.</para>
<para>Default: <literal>127.0.0.1:5060</literal>; <literal>127.0.0.1:5090</literal> at a gateway. Example: <literal>#!define EMERG_LISTEN 192.0.2.1:5060</literal></para>
</section>
<section><title>EMERG_LISTEN_ALSO</title>
<para>A second address to listen on. It is not quoted.</para>
<para>Default: none. Example: <literal>#!define EMERG_LISTEN_ALSO [2001:db8::1]:5060</literal></para>
</section>
<section><title>EMERG_WORKERS</title>
<para>The number of worker processes for each socket.</para>
<para>Default: <literal>4</literal>. Example: <literal>#!define EMERG_WORKERS 8</literal></para>
</section>
<section><title>EMERG_LOG_LEVEL</title>
<para>Kamailio's <literal>debug</literal>. Audit lines and call records in the log need 1 or more.</para>
<para>Default: <literal>1</literal>. Example: <literal>#!define EMERG_LOG_LEVEL 2</literal></para>
</section>
<section><title>EMERG_TLS_CONFIG</title>
<para>The configuration of the <literal>tls</literal> module, which a <literal>sips:</literal> next hop needs. Have its client profile verify certificates.</para>
<para>Default: none. Example: <literal>#!define EMERG_TLS_CONFIG "/etc/kamailio/tls.cfg"</literal></para>
</section>
<section><title>EMERG_TLS_LISTEN</title>
<para>The TLS socket to listen on. <literal>EMERG_TLS_CONFIG</literal> requires it. It is not quoted.</para>
<para>Default: none. Example: <literal>#!define EMERG_TLS_LISTEN tls:192.0.2.1:5061</literal></para>
</section>
</section>
<section><title>Identity and tables</title>
<section><title>EMERG_URI, self_uri</title>
<para>The node's own URI. A P-CSCF puts it in the P-Asserted-Identity of a 380. A UE ignores the 380 unless this is the URI in its registration's Path.</para>
<para>Default: the receiving socket. Example: <literal>#!define EMERG_URI "sip:term@pcscf.example.org"</literal></para>
</section>
<section><title>EMERG_TABLES, tables_dir</title>
<para>The directory of the tables (docs/tables.md). A relative path starts at the main cfg file's directory.</para>
<para>Default: <literal>"tables"</literal> as a setting, but none in <literal>routes/ims_pcscf.cfg</literal>; none as a parameter. Example: <literal>#!define EMERG_TABLES "/etc/kamailio/emergency/tables"</literal></para>
</section>
<section><title>EMERG_PLMN, plmn</title>
<para>Your own networks, as MCC-MNC. With none, nobody counts as roaming, and the emergency numbers of the caller's serving network apply.</para>
<para>Default: none. Example: <literal>#!define EMERG_PLMN "310-410,310-260"</literal></para>
</section>
<section><title>EMERG_IOI, ioi</title>
<para>Your inter-operator identifier, for <literal>orig-ioi</literal> and <literal>term-ioi</literal> in P-Charging-Vector.</para>
<para>Default: <literal>"ims.example.org"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_IOI "operator.example"</literal></para>
</section>
<section><title>EMERG_TRUSTED, trusted</title>
<para>At an E-CSCF or LRF, the subnets of your own nodes. At a gateway, those of its phones. Initial requests from anywhere else get 403.</para>
<para>Default: <literal>"127.0.0.0/8,::1"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_TRUSTED "10.0.0.0/8,2001:db8::/32"</literal></para>
</section>
<section><title>EMERG_REASON, reason</title>
<para>The text in a 380's body, which a phone may show. Up to 1,023 bytes.</para>
<para>Default: <literal>"Emergency call: please try again"</literal>. Example: <literal>#!define EMERG_REASON "Notruf"</literal></para>
</section>
<section><title>EMERG_NUMBER, emergency_number</title>
<para>The number in the P-Asserted-Identity of an E-CSCF's responses, unless the caller dialled 112 or 911. A gateway dials it on its trunk if the caller dialled no emergency number and the service has no local number.</para>
<para>Default: <literal>"112"</literal>. Example: <literal>#!define EMERG_NUMBER "911"</literal></para>
</section>
</section>
<section><title>Timers and fail-over</title>
<section><title>EMERG_CALL_DEADLINE, call_deadline</title>
<para>Milliseconds from an emergency INVITE to ringing or its refusal, whatever fails. At least 1000. The ways that a call tries share this time (docs/fail-over.md).
While it is not set, a timer that you have raised above its default holds in full, and the deadline moves. Once it is set, it cuts every timer short.</para>
<para>Default: <literal>10000</literal>. Example: <literal>#!define EMERG_CALL_DEADLINE 8000</literal></para>
</section>
<section><title>EMERG_FINAL_STATUSES, final_statuses</title>
<para>Further statuses, or classes of them, that end a call (docs/fail-over.md) and mean no next way. Give each role the same list.</para>
<para>Default: none. Example: <literal>#!define EMERG_FINAL_STATUSES "6xx,486"</literal></para>
</section>
<section><title>EMERG_HOP_TIMEOUT, hop_timeout</title>
<para>Milliseconds that a next hop has to send any response. After that, the request goes to the next PSAP, E-CSCF or network. For a request other than INVITE, a P-CSCF waits three times as long, and a gateway waits for <literal>setup_timeout</literal>.</para>
<para>Default: <literal>2000</literal>. Example: <literal>#!define EMERG_HOP_TIMEOUT 1500</literal></para>
</section>
<section><title>EMERG_SETUP_TIMEOUT, setup_timeout</title>
<para>Milliseconds that a P-CSCF or gateway waits for an 18x after a 100. After that, the call goes to the next E-CSCF or network.
The default deadline ends the wait sooner, unless you raise this or an E-CSCF has raised its timers (docs/fail-over.md).</para>
<para>Default: <literal>12000</literal>; <literal>15000</literal> in <literal>gateway.cfg</literal>. Example: <literal>#!define EMERG_SETUP_TIMEOUT 15000</literal></para>
</section>
<section><title>EMERG_RING_TIMEOUT, ring_timeout</title>
<para>Milliseconds that a call may ring after each 18x. Keep <literal>tm</literal>'s <literal>max_inv_lifetime</literal> above it.</para>
<para>Default: <literal>180000</literal>. Example: <literal>#!define EMERG_RING_TIMEOUT 60000</literal></para>
</section>
<section><title>EMERG_PROBE_INTERVAL, probe_interval</title>
<para>Seconds between the OPTIONS probes (docs/next-hops.md) to each next hop. 0 turns them off.</para>
<para>Default: <literal>10</literal> as a setting; <literal>0</literal> as a parameter. Example: <literal>#!define EMERG_PROBE_INTERVAL 5</literal></para>
</section>
<section><title>EMERG_FAILURE_HOLD, failure_hold</title>
<para>Once a PSAP, an E-CSCF or a gateway's next hop counts as failed (docs/fail-over.md), new calls try others first for this many seconds. 0 turns that off.</para>
<para>Default: <literal>30</literal>. Example: <literal>#!define EMERG_FAILURE_HOLD 60</literal></para>
</section>
<section><title>EMERG_MAX_CALLS_PER_SOURCE, max_calls_per_source</title>
<para>The number of emergency calls that one source address (docs/availability.md) may have ringing or up.</para>
<para>Default: <literal>0</literal>, for no limit. Example: <literal>#!define EMERG_MAX_CALLS_PER_SOURCE 50</literal></para>
</section>
</section>
<section><title>State that outlives a restart</title>
<section><title>EMERG_KEY_FILE, key_file</title>
<para>The file with the key that signs Record-Route and Path, so that calls outlive a restart (docs/availability.md). It is created if it is missing. A relative path starts at Kamailio's run directory.</para>
<para>Default: <literal>"ims_emerg.key"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_KEY_FILE "/var/lib/ims-emerg/ecscf.key"</literal></para>
</section>
<section><title>EMERG_DB_URL, db_url</title>
<para>A database that keeps a copy of the state (docs/availability.md). With the parameter, load the database's module yourself.</para>
<para>Default: none. Example: <literal>#!define EMERG_DB_URL "sqlite:////var/lib/ims-emerg/ecscf.db"</literal></para>
</section>
<section><title>EMERG_DB_MODULE</title>
<para>The module that is loaded for <literal>EMERG_DB_URL</literal>.</para>
<para>Default: <literal>"db_sqlite.so"</literal>. Example: <literal>#!define EMERG_DB_MODULE "db_mysql.so"</literal></para>
</section>
<section><title>EMERG_CALL_LIFETIME, call_lifetime</title>
<para>Seconds for which the state of a call with no signalling is kept. It is also the longest lease at an LRF. The setting applies only at an E-CSCF or LRF. At an E-CSCF it also sets the <literal>dialog</literal> module's <literal>default_timeout</literal>.</para>
<para>Default: <literal>43200</literal>. Example: <literal>#!define EMERG_CALL_LIFETIME 86400</literal></para>
</section>
<section><title>EMERG_DMQ_SELF</title>
<para>At an E-CSCF or LRF that is one of a pair (docs/availability.md), its own URI for <literal>dmq</literal>.</para>
<para>Default: none. Example: <literal>#!define EMERG_DMQ_SELF "sip:192.0.2.1:5060;transport=tcp"</literal></para>
</section>
<section><title>EMERG_DMQ_PEER</title>
<para>The URI of the other node of that pair.</para>
<para>Default: none. Example: <literal>#!define EMERG_DMQ_PEER "sip:192.0.2.2:5060;transport=tcp"</literal></para>
</section>
</section>
<section><title>Monitoring</title>
<section><title>EMERG_METRICS</title>
<para>Serves Prometheus metrics (docs/monitoring.md) at <literal>/metrics</literal> on the SIP port, to these subnets only.</para>
<para>Default: none. Example: <literal>#!define EMERG_METRICS "10.0.0.0/24"</literal></para>
</section>
<section><title>metrics</title>
<para>With 1, the module gives values to the metrics that <literal>routes/metrics.cfg</literal> declares to <literal>xhttp_prom</literal>. <literal>EMERG_METRICS</literal> sets it.</para>
<para>Default: <literal>0</literal>. Example: <literal>modparam("ims_emerg", "metrics", 1)</literal></para>
</section>
<section><title>event_callback</title>
<para>In KEMI, the function that gets each event (docs/monitoring.md).</para>
<para>Default: none. Example: <literal>modparam("ims_emerg", "event_callback", "on_event")</literal></para>
</section>
<section><title>EMERG_SCRIPT</title>
<para>The Python script of <literal>kemi/kamailio.cfg</literal>.</para>
<para>Default: <literal>"/etc/kamailio/emergency/kemi/ecscf.py"</literal>. Example: <literal>#!define EMERG_SCRIPT "/etc/kamailio/routing.py"</literal></para>
</section>
</section>
</chapter>
<chapter><title>Reference: P-CSCF</title>
<para>These are for <literal>pcscf.cfg</literal> and the drop-in (docs/drop-in.md), beside those of all roles. The P-CSCF (docs/pcscf.md) shows the settings by situation.
The functions are on two other pages: those for your cfg, and the steps of the shipped routes.</para>
<section><title>Where calls go</title>
<section><title>EMERG_ECSCF_LIST, ecscf_list</title>
<para>The <literal>dispatcher</literal> list with the E-CSCFs (docs/pcscf.md). The parameter loads no list: it only logs a warning at start-up if this list replaces one that <literal>dispatcher</literal> already had. Set it before <literal>dispatcher</literal>'s <literal>list_file</literal>.</para>
<para>Default: none, so every call gets a 380. Example: <literal>#!define EMERG_ECSCF_LIST "/etc/kamailio/ecscf.list"</literal></para>
</section>
<section><title>EMERG_ECSCF_SET, ecscf_set</title>
<para>The <literal>dispatcher</literal> set that holds the E-CSCFs. The module resolves and probes its entries.</para>
<para>Default: <literal>"1"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_ECSCF_SET "2"</literal></para>
</section>
<section><title>EMERG_ECSCF_ALGORITHM</title>
<para><literal>dispatcher</literal>'s algorithm. 8 is by priority and then in the file's order, and 4 is round robin.</para>
<para>Default: <literal>"8"</literal>. Example: <literal>#!define EMERG_ECSCF_ALGORITHM "4"</literal></para>
</section>
<section><title>EMERG_OWN_DISPATCHER</title>
<para>Define it if your cfg sets <literal>dispatcher</literal> up itself. It must use <literal>flags</literal> 2.</para>
<para>Default: not defined. Example: <literal>#!define EMERG_OWN_DISPATCHER</literal></para>
</section>
<section><title>EMERG_BY_SCSCF</title>
<para>With 1, the calls of registered subscribers at home go to the E-CSCF by way of their S-CSCF.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_BY_SCSCF 1</literal></para>
</section>
<section><title>EMERG_CORE, core</title>
<para>Where REGISTER and ordinary requests go, usually the I-CSCF. Requests from its address and port may reach phones.</para>
<para>Default: <literal>"sip:127.0.0.1:4060"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_CORE "sip:icscf.example.org:4060"</literal></para>
</section>
<section><title>EMERG_NETWORK, network</title>
<para>Further subnets whose requests may reach phones, such as those of the S-CSCFs.</para>
<para>Default: none. Example: <literal>#!define EMERG_NETWORK "10.1.0.0/16"</literal></para>
</section>
<section><title>EMERG_ORDINARY_LIMIT</title>
<para>The limit on new ordinary requests a second. Those above it are shed with 503 (docs/availability.md). 0 is no limit.</para>
<para>Default: <literal>1000</literal>. Example: <literal>#!define EMERG_ORDINARY_LIMIT 500</literal></para>
</section>
<section><title>EMERG_USRLOC, usrloc</title>
<para>The <literal>ims_usrloc_pcscf</literal> domain that holds the registrations and security associations. The module also learns from every REGISTER that the script relays. The setting is for <literal>routes/ims_pcscf.cfg</literal>.</para>
<para>Default: <literal>"location"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_USRLOC "pcscf_location"</literal></para>
</section>
</section>
<section><title>Policy</title>
<section><title>EMERG_POLICY</title>
<para><literal>"forward"</literal> sends emergency calls to an E-CSCF. <literal>"redirect-unmarked"</literal> answers 380 unless the phone has dialled a service URN. <literal>"redirect-all"</literal> always answers 380.</para>
<para>Default: <literal>"forward"</literal>. Example: <literal>#!define EMERG_POLICY "redirect-all"</literal></para>
</section>
<section><title>EMERG_REDIRECT_ROAMERS</title>
<para>With 1, a roamer gets a 380 if it has dialled a number and not a URN, or if it calls over a normal registration.</para>
<para>Default: <literal>1</literal>. Example: <literal>#!define EMERG_REDIRECT_ROAMERS 0</literal></para>
</section>
<section><title>EMERG_UNREGISTERED, unregistered</title>
<para>With 1, callers with no registration are served, and the refusal of an emergency REGISTER tells the UE to call without registering. The parameter controls only what that refusal says; the setting controls both.</para>
<para>Default: <literal>1</literal>. Example: <literal>#!define EMERG_UNREGISTERED 0</literal></para>
</section>
<section><title>EMERG_REGISTRATION_REQUIRED</title>
<para>With 1, a registered phone with no emergency registration gets a 380 that demands one.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_REGISTRATION_REQUIRED 1</literal></para>
</section>
<section><title>EMERG_SERVICES_NOT_SERVED</title>
<para>Calls for these services get a 380.</para>
<para>Default: none. Example: <literal>#!define EMERG_SERVICES_NOT_SERVED "ecall,marine"</literal></para>
</section>
<section><title>EMERG_ACCESS_NOT_SERVED</title>
<para>Calls over access types that start with one of these get a 380.</para>
<para>Default: none. Example: <literal>#!define EMERG_ACCESS_NOT_SERVED "IEEE-802.11"</literal></para>
</section>
<section><title>EMERG_NETWORKS_NOT_SERVED</title>
<para>Calls from cells in these countries or networks get a 380.</para>
<para>Default: none. Example: <literal>#!define EMERG_NETWORKS_NOT_SERVED "262,232-01"</literal></para>
</section>
<section><title>EMERG_COVERED_ONLY</title>
<para>With 1, a call gets a 380 unless the tables cover its location.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_COVERED_ONLY 1</literal></para>
</section>
<section><title>EMERG_UNLOCATED_ALL_NUMBERS, unlocated_all_numbers</title>
<para>With 1, every row of <literal>numbers.csv</literal> (docs/tables.md) counts as an emergency number for a caller with a normal registration whose cell is unknown.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_UNLOCATED_ALL_NUMBERS 1</literal></para>
</section>
<section><title>EMERG_SOS_IDENTITY, emergency_identity</title>
<para>A registration whose To holds this text is an emergency registration, as in Rel-7.</para>
<para>Default: none. Example: <literal>#!define EMERG_SOS_IDENTITY "@emergency."</literal></para>
</section>
</section>
<section><title>The 380</title>
<section><title>EMERG_380_MODE</title>
<para>The <literal>mode</literal> of <literal>ims_send_380()</literal> for a 380 that the policy settings cause.</para>
<para>Default: <literal>"emergency"</literal>. Example: <literal>#!define EMERG_380_MODE "ims-emergency"</literal></para>
</section>
<section><title>EMERG_NO_BEARER_ACCESS, no_bearer_access</title>
<para>Access types over which your core supports no emergency bearers. A 380 to a caller on one of them has no Contact. Only UTRAN, E-UTRAN and NR can be listed.</para>
<para>Default: none. Example: <literal>#!define EMERG_NO_BEARER_ACCESS "3GPP-E-UTRAN"</literal></para>
</section>
<section><title>EMERG_CONTACT_PLAIN_SOS, contact_plain_sos</title>
<para>With 1, the 380 has a Contact for plain <literal>urn:service:sos</literal> too, and not only for a sub-service.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_CONTACT_PLAIN_SOS 1</literal></para>
</section>
</section>
<section><title>Headers and callbacks</title>
<section><title>EMERG_RESOURCE_PRIORITY, resource_priority</title>
<para>The Resource-Priority for emergency REGISTERs, and for all the caller's requests in an emergency call.</para>
<para>Default: none. Example: <literal>#!define EMERG_RESOURCE_PRIORITY "esnet.1"</literal></para>
</section>
<section><title>EMERG_ORIGINATION_ID, origination_id</title>
<para>This P-CSCF's UUID for Origination-Id. With it, a registered caller's number is attested at level A.</para>
<para>Default: none. Example: <literal>#!define EMERG_ORIGINATION_ID "123e4567-e89b-12d3-a456-426614174000"</literal></para>
</section>
<section><title>EMERG_KEEP_INTERVAL, keep_interval</title>
<para>The keep-alive interval, in seconds, that a phone gets when its Via has the <literal>keep</literal> parameter (RFC 6223).</para>
<para>Default: <literal>25</literal>. Example: <literal>#!define EMERG_KEEP_INTERVAL 60</literal></para>
</section>
<section><title>EMERG_CALLBACK_PSAPS, callback_psaps</title>
<para>The asserted identities of PSAPs that may call back, beside the URIs in <literal>psaps.csv</literal>.</para>
<para>Default: none. Example: <literal>#!define EMERG_CALLBACK_PSAPS "sip:psap@example.org,tel:+12065550100"</literal></para>
</section>
<section><title>callback_window</title>
<para>Seconds after an emergency call in which a P-CSCF or gateway expects a callback for the caller.</para>
<para>Default: <literal>1800</literal>. Example: <literal>modparam("ims_emerg", "callback_window", 3600)</literal></para>
</section>
</section>
<section><title>Media and hooks</title>
<section><title>EMERG_RTPENGINE</title>
<para>An rtpengine that anchors the media (docs/pcscf.md) of emergency calls.</para>
<para>Default: none. Example: <literal>#!define EMERG_RTPENGINE "udp:127.0.0.1:2223"</literal></para>
</section>
<section><title>EMERG_RTPENGINE_SET</title>
<para>The set to use in your own <literal>rtpengine</literal> module, whose <literal>setid_avp</literal> must be <literal>$avp(setid)</literal>. Define it to anchor media in any P-CSCF cfg.</para>
<para>Default: <literal>1</literal> in <literal>routes/ims_pcscf.cfg</literal>; <literal>0</literal> with <literal>EMERG_RTPENGINE</literal>. Example: <literal>#!define EMERG_RTPENGINE_SET 2</literal></para>
</section>
<section><title>EMERG_RTPENGINE_FLAGS, rtpengine_flags</title>
<para>The flags for rtpengine's offers and answers. With none, media is not anchored.</para>
<para>Default: <literal>"replace-origin replace-session-connection"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_RTPENGINE_FLAGS "replace-origin"</literal></para>
</section>
<section><title>EMERG_OFFER_HOOK</title>
<para>A route of yours (docs/pcscf.md) that runs for each SDP offer of an emergency call.</para>
<para>Default: none. Example: <literal>#!define EMERG_OFFER_HOOK "QOS_OFFER"</literal></para>
</section>
<section><title>EMERG_ANSWER_HOOK</title>
<para>A route of yours that runs for each SDP answer.</para>
<para>Default: none. Example: <literal>#!define EMERG_ANSWER_HOOK "QOS_ANSWER"</literal></para>
</section>
<section><title>EMERG_END_HOOK, end_route</title>
<para>A route of yours that runs when the call ends or fails.</para>
<para>Default: none. Example: <literal>#!define EMERG_END_HOOK "QOS_END"</literal></para>
</section>
<section><title>EMERG_DIALOG_HOOK</title>
<para>A route of yours that runs just before a request in an emergency dialog is relayed.</para>
<para>Default: none. Example: <literal>#!define EMERG_DIALOG_HOOK "BEFORE_RELAY"</literal></para>
</section>
</section>
<section><title>Rx</title>
<section><title>EMERG_RX_CONFIG</title>
<para>The XML file of <literal>cdp</literal>. It turns Rx (docs/rx.md) on.</para>
<para>Default: none. Example: <literal>#!define EMERG_RX_CONFIG "/etc/kamailio/rx.xml"</literal></para>
</section>
<section><title>rx</title>
<para>With 1, the module uses Rx, and needs <literal>cdp</literal> to be loaded. <literal>EMERG_RX_CONFIG</literal> sets it.</para>
<para>Default: <literal>0</literal>. Example: <literal>modparam("ims_emerg", "rx", 1)</literal></para>
</section>
<section><title>EMERG_RX_REALM, rx_realm</title>
<para>The PCRF's Diameter realm.</para>
<para>Default: the realm in <literal>cdp</literal>'s file. Example: <literal>#!define EMERG_RX_REALM "epc.example.org"</literal></para>
</section>
<section><title>EMERG_RX_TIMEOUT, rx_timeout</title>
<para>The longest time, in milliseconds, that a call waits for the PCRF's answer.</para>
<para>Default: <literal>500</literal>. Example: <literal>#!define EMERG_RX_TIMEOUT 300</literal></para>
</section>
<section><title>EMERG_RX_PRIORITY, rx_priority</title>
<para>The Reservation-Priority in the AAR, from 0 to 15.</para>
<para>Default: <literal>15</literal>. Example: <literal>#!define EMERG_RX_PRIORITY 7</literal></para>
</section>
<section><title>EMERG_S8HR_NETWORKS, s8hr_networks</title>
<para>Roamers' home countries and networks with which you have no IMS link (docs/rx.md).</para>
<para>Default: none. Example: <literal>#!define EMERG_S8HR_NETWORKS "262,232-01"</literal></para>
</section>
</section>
</chapter>
<chapter><title>Reference: E-CSCF</title>
<para>These are for <literal>ecscf.cfg</literal>, beside those of all roles.
The functions are on two other pages: those for your cfg, and the steps of the shipped routes.</para>
<section><title>Choosing the PSAP, also at an LRF</title>
<section><title>EMERG_PRECISE_RADIUS, precise_radius</title>
<para>A position whose uncertainty is at most this many metres wins over the cell (docs/tables.md). If the uncertainty is greater, the cell is tried first.</para>
<para>Default: <literal>5000</literal>. Example: <literal>#!define EMERG_PRECISE_RADIUS 2000</literal></para>
</section>
<section><title>EMERG_GEOLOCATION_ROUTING, geolocation_routing</title>
<para>With 1, the caller's location routes the call only if the request has <literal>Geolocation-Routing: yes</literal>, as RFC 6442 demands. With 0 it always does.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_GEOLOCATION_ROUTING 1</literal></para>
</section>
<section><title>network_provided</title>
<para>With 1, an entry of P-Access-Network-Info that is marked <literal>network-provided</literal> wins over the phone's own. With 0 such an entry is ignored; set 0 where requests come straight from phones.</para>
<para>Default: <literal>1</literal>; the P-CSCF's cfgs set 0. Example: <literal>modparam("ims_emerg", "network_provided", 0)</literal></para>
</section>
<section><title>EMERG_TABLES_FIRST</title>
<para>With 1, an LRF or a LoST server is asked only if the tables do not cover the call.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_TABLES_FIRST 1</literal></para>
</section>
<section><title>EMERG_DAY_PSAP</title>
<para>In <literal>recipes/night.cfg</literal>, the PSAP that closes at night.</para>
<para>Default: <literal>"yakima"</literal>. Example: <literal>#!define EMERG_DAY_PSAP "county"</literal></para>
</section>
<section><title>EMERG_OPEN</title>
<para>In <literal>recipes/night.cfg</literal>, when that PSAP is open, as <literal>tmrec</literal> writes it.</para>
<para>Default: from 06:00 for 16 hours. Example: <literal>#!define EMERG_OPEN "20260101T080000|PT10H|daily"</literal></para>
</section>
<section><title>EMERG_ADDRESSES</title>
<para>In <literal>recipes/fixed_line.cfg</literal>, the <literal>sqlcon</literal> with the subscribers' addresses. Its name must be <literal>lines</literal>.</para>
<para>Default: an SQLite file. Example: <literal>#!define EMERG_ADDRESSES "lines=&gt;sqlite:////var/lib/ims-emerg/lines.db"</literal></para>
</section>
</section>
<section><title>Lookups, also at an LRF</title>
<section><title>EMERG_LRF, lrf</title>
<para>Up to eight LRFs, separated by spaces, which an E-CSCF asks in turn.</para>
<para>Default: none. Example: <literal>#!define EMERG_LRF "sip:lrf1.example.org sip:lrf2.example.org"</literal></para>
</section>
<section><title>EMERG_LOST_URL, lost_url</title>
<para>Up to eight LoST servers (docs/lrf.md), separated by spaces, which are asked in turn.</para>
<para>Default: none. Example: <literal>#!define EMERG_LOST_URL "https://lost.example.org/lost"</literal></para>
</section>
<section><title>EMERG_LOCATION_HOSTS, location_hosts</title>
<para>The only hosts from which a caller's location URI (docs/lrf.md) is fetched. An entry with no port allows any port.</para>
<para>Default: none. Example: <literal>#!define EMERG_LOCATION_HOSTS "lis.example.org:443,127.0.0.1:8081"</literal></para>
</section>
<section><title>EMERG_LOOKUP_TIMEOUT, lookup_timeout</title>
<para>Milliseconds for all the lookups of one call together. It is also how long a call waits for a host name that is not yet resolved.</para>
<para>Default: <literal>1000</literal>. Example: <literal>#!define EMERG_LOOKUP_TIMEOUT 700</literal></para>
</section>
<section><title>EMERG_MAX_LOOKUPS, max_lookups</title>
<para>The number of HTTP lookups that may be under way at once. A call above this limit is routed with no lookup.</para>
<para>Default: <literal>1000</literal>. Example: <literal>#!define EMERG_MAX_LOOKUPS 2000</literal></para>
</section>
<section><title>EMERG_CA_FILE, ca_file</title>
<para>The certificates by which HTTPS servers are verified. No others are trusted.</para>
<para>Default: <literal>$SSL_CERT_FILE</literal>, or else the system's. Example: <literal>#!define EMERG_CA_FILE "/etc/kamailio/ca.pem"</literal></para>
</section>
<section><title>EMERG_CLIENT_CERT, client_cert</title>
<para>The client certificate for LoST and location servers, in PEM. Kamailio's user must be able to read it.</para>
<para>Default: none. Example: <literal>#!define EMERG_CLIENT_CERT "/etc/kamailio/client.pem"</literal></para>
</section>
<section><title>EMERG_CLIENT_KEY, client_key</title>
<para>The private key of that certificate, in PEM and with no passphrase.</para>
<para>Default: the certificate's file. Example: <literal>#!define EMERG_CLIENT_KEY "/etc/kamailio/client.key"</literal></para>
</section>
</section>
<section><title>Towards the PSAP</title>
<section><title>EMERG_PROGRESS_TIMEOUT, progress_timeout</title>
<para>Milliseconds that a PSAP has for an 18x after its 100. After that, the attempt is cancelled, and the next PSAP is tried.</para>
<para>Default: <literal>5000</literal>. Example: <literal>#!define EMERG_PROGRESS_TIMEOUT 3000</literal></para>
</section>
<section><title>EMERG_BGCF, bgcf</title>
<para>The BGCF for a PSAP with a <literal>tel:</literal> URI that comes from a 3xx, an LRF or a LoST server, and is not in <literal>psaps.csv</literal>.</para>
<para>Default: none. Example: <literal>#!define EMERG_BGCF "sip:bgcf.example.org"</literal></para>
</section>
<section><title>EMERG_EATF, eatf</title>
<para>The EATF (docs/ecscf.md), which anchors calls for SRVCC.</para>
<para>Default: none. Example: <literal>#!define EMERG_EATF "sip:eatf.example.org"</literal></para>
</section>
<section><title>EMERG_CPC, cpc</title>
<para>The <literal>cpc</literal> parameter that is added to the caller's asserted number.</para>
<para>Default: none. Example: <literal>#!define EMERG_CPC "emergency"</literal></para>
</section>
<section><title>EMERG_OLI, oli</title>
<para>The <literal>oli</literal> parameter that is added to the caller's asserted number.</para>
<para>Default: none. Example: <literal>#!define EMERG_OLI "62"</literal></para>
</section>
<section><title>EMERG_IMEI_CALLBACK</title>
<para>With 1, a caller with no identity gets a number made from its IMEI, as by <literal>ecscf_assert_imei_number()</literal>.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_IMEI_CALLBACK 1</literal></para>
</section>
<section><title>EMERG_HONOUR_PRIVACY, honour_privacy</title>
<para>With 1, the caller's identity and location are withheld (docs/ecscf.md) where its Privacy header asks for that.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_HONOUR_PRIVACY 1</literal></para>
</section>
<section><title>EMERG_PRIVACY_KEEPS, privacy_keeps</title>
<para><literal>identity</literal> or <literal>location</literal>: the one that the PSAP gets even when privacy is honoured.</para>
<para>Default: none. Example: <literal>#!define EMERG_PRIVACY_KEEPS "location"</literal></para>
</section>
<section><title>EMERG_RESTORE_CHARGING, restore_charging</title>
<para>With 1, in-dialog requests to a BGCF or IBCF get the charging headers that were saved from the INVITE.</para>
<para>Default: <literal>1</literal>. Example: <literal>#!define EMERG_RESTORE_CHARGING 0</literal></para>
</section>
</section>
<section><title>Policy and sessions</title>
<section><title>EMERG_METHODS</title>
<para>The methods that are served. Others get 405.</para>
<para>Default: none, so all methods are served. Example: <literal>#!define EMERG_METHODS "INVITE,MESSAGE"</literal></para>
</section>
<section><title>EMERG_REDIRECT_SERVICES</title>
<para>Calls for these services get a 380. <literal>"sos"</literal> is all of them.</para>
<para>Default: none. Example: <literal>#!define EMERG_REDIRECT_SERVICES "ecall"</literal></para>
</section>
<section><title>EMERG_SESSION_EXPIRES</title>
<para>The session timer, in seconds, that is asked of phones which support one. 0 asks for none.</para>
<para>Default: <literal>1800</literal>. Example: <literal>#!define EMERG_SESSION_EXPIRES 600</literal></para>
</section>
<section><title>EMERG_SST_FLAG</title>
<para>The message flag for <literal>sst</literal>. Change it if your cfg uses that flag.</para>
<para>Default: <literal>30</literal>. Example: <literal>#!define EMERG_SST_FLAG 20</literal></para>
</section>
<section><title>EMERG_DIALOG_DB_URL</title>
<para>A database for the <literal>dialog</literal> module, so that release, session timers and call records (docs/availability.md) outlive a restart.</para>
<para>Default: none. Example: <literal>#!define EMERG_DIALOG_DB_URL "sqlite:////var/lib/ims-emerg/dialogs.db"</literal></para>
</section>
</section>
<section><title>Audit and call records</title>
<section><title>audit</title>
<para>With 0, no audit line (docs/monitoring.md) is written.</para>
<para>Default: <literal>1</literal>. Example: <literal>modparam("ims_emerg", "audit", 0)</literal></para>
</section>
<section><title>EMERG_AUDIT_FILE, audit_file</title>
<para>A file for the audit lines. A relative path starts at Kamailio's run directory.</para>
<para>Default: none, so they go to the log. Example: <literal>#!define EMERG_AUDIT_FILE "/var/lib/ims-emerg/audit.json"</literal></para>
</section>
<section><title>EMERG_AUDIT_PERSONAL, audit_personal</title>
<para>With 1, audit lines hold the caller's identity and location.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_AUDIT_PERSONAL 1</literal></para>
</section>
<section><title>EMERG_CDR</title>
<para>With 1, <literal>acc</literal> writes a record of each call (docs/monitoring.md) at its end.</para>
<para>Default: none. Example: <literal>#!define EMERG_CDR 1</literal></para>
</section>
</section>
</chapter>
<chapter><title>Reference: LRF</title>
<para>These are for <literal>lrf.cfg</literal>, beside those of all roles. An LRF chooses PSAPs and makes lookups with the E-CSCF's settings.
The functions are on two other pages: those for your cfg, and the steps of the shipped routes.</para>
<section><title>Settings and parameters</title>
<section><title>EMERG_LOCATION_URL, location_url</title>
<para>The start of the location URIs that PSAPs are given.</para>
<para>Default: <literal>http://HOST:PORT/location/</literal>, with the host and port of <literal>self_uri</literal>. Example: <literal>#!define EMERG_LOCATION_URL "https://lrf.example.org/location/"</literal></para>
</section>
<section><title>EMERG_HELD_TRUSTED, held_trusted</title>
<para>The subnets that may ask for a location by reference number.</para>
<para>Default: those of <literal>trusted</literal>, but none if <literal>location_url</literal> is <literal>https</literal>, or the request came over TLS or has <literal>Forwarded</literal>, <literal>X-Forwarded-For</literal> or <literal>X-Real-IP</literal>. Example: <literal>#!define EMERG_HELD_TRUSTED "192.0.2.0/24"</literal></para>
</section>
<section><title>EMERG_HELD_CLIENTS</title>
<para>The common names of the client certificates that may ask for a location by reference number, from any address, with commas and no spaces between them. It needs <literal>EMERG_TLS_CONFIG</literal>, whose <literal>ca_list</literal> must verify them.</para>
<para>Default: none. Example: <literal>#!define EMERG_HELD_CLIENTS "psap.example.org,fire.example.org"</literal></para>
</section>
<section><title>EMERG_LEASE_GUARD, lease_guard</title>
<para>Seconds for which a reference number (ESRK) and its location are kept after use. The numbers of PSAPs that did not answer are freed this long after the answer, and the used one this long after hang-up.</para>
<para>Default: <literal>300</literal>. Example: <literal>#!define EMERG_LEASE_GUARD 600</literal></para>
</section>
<section><title>EMERG_NODE, node</title>
<para>This LRF's number among those that share the ranges. It leases only the reference numbers for which <literal>number % nodes</literal> is <literal>node - 1</literal>, so no two LRFs lease the same one.</para>
<para>Default: <literal>1</literal>; with <literal>EMERG_DMQ_PEER</literal> the setting must be given. Example: <literal>#!define EMERG_NODE 2</literal></para>
</section>
<section><title>EMERG_NODES, nodes</title>
<para>How many LRFs share the ranges of reference numbers.</para>
<para>Default: <literal>1</literal>; <literal>2</literal> with <literal>EMERG_DMQ_PEER</literal>. Example: <literal>#!define EMERG_NODES 2</literal></para>
</section>
</section>
</chapter>
<chapter><title>Reference: gateway</title>
<para>These are for <literal>gateway.cfg</literal>, beside those of all roles.
The functions are on two other pages: those for your cfg, and the steps of the shipped routes.</para>
<section><title>Next hops</title>
<section><title>EMERG_PCSCF, pcscf</title>
<para>The gateway's P-CSCF.</para>
<para>Default: <literal>"sip:127.0.0.1:5060"</literal> as a setting; none as a parameter. Example: <literal>#!define EMERG_PCSCF "sip:pcscf.example.org"</literal></para>
</section>
<section><title>EMERG_PCSCF_IDENTITY, pcscf_identity</title>
<para>The P-Asserted-Identity that the gateway expects in its P-CSCF's 380. It is used only while the gateway has no registration, and so no Path to compare with.</para>
<para>Default: that of <literal>pcscf</literal>. Example: <literal>#!define EMERG_PCSCF_IDENTITY "sip:term@pcscf.example.org"</literal></para>
</section>
<section><title>EMERG_OTHER_PCSCFS, other_pcscfs</title>
<para>The P-CSCFs of further IMS networks to try, with the home network last.</para>
<para>Default: none. Example: <literal>#!define EMERG_OTHER_PCSCFS "sip:pcscf.home.example.org"</literal></para>
</section>
<section><title>EMERG_CS_TRUNK, cs_trunk</title>
<para>The PSTN trunk, which stands for the CS domain.</para>
<para>Default: none. Example: <literal>#!define EMERG_CS_TRUNK "sip:192.0.2.7"</literal></para>
</section>
<section><title>EMERG_CS_FIRST, cs_first</title>
<para>With 1, the trunk is tried before IMS.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_CS_FIRST 1</literal></para>
</section>
<section><title>EMERG_PBX</title>
<para>The PBX that gets the phones' REGISTERs, and incoming calls other than callbacks. With no PBX, those requests get 480.</para>
<para>Default: none. Example: <literal>#!define EMERG_PBX "sip:pbx.example.org"</literal></para>
</section>
</section>
<section><title>Registration</title>
<section><title>EMERG_IDENTITY, identity</title>
<para>The gateway's public identity. With one, it registers.</para>
<para>Default: none. Example: <literal>#!define EMERG_IDENTITY "sip:site@ims.example.org"</literal></para>
</section>
<section><title>EMERG_AUTH_USER, auth_user</title>
<para>The gateway's private identity, which is the user name for digest authentication.</para>
<para>Default: none. Example: <literal>#!define EMERG_AUTH_USER "site@ims.example.org"</literal></para>
</section>
<section><title>EMERG_PASSWORD, password</title>
<para>The gateway's digest password. Define it in a file, since a command line is public.</para>
<para>Default: none. Example: <literal>#!define EMERG_PASSWORD "secret"</literal></para>
</section>
<section><title>EMERG_REGISTER_EXPIRES, register_expires</title>
<para>The expiry, in seconds, that the gateway asks for in its REGISTER.</para>
<para>Default: <literal>3600</literal>. Example: <literal>#!define EMERG_REGISTER_EXPIRES 600</literal></para>
</section>
<section><title>EMERG_REG_EVENT, reg_event</title>
<para>With 1, the gateway subscribes to the reg event after an emergency registration, as in Rel-7.</para>
<para>Default: <literal>0</literal>. Example: <literal>#!define EMERG_REG_EVENT 1</literal></para>
</section>
</section>
</chapter>
<chapter><title>Reference: variables</title>
<section><title>$emerg(name)</title>
<para>It is read-only, and worked out on first use. What is unknown is <literal>$null</literal>.</para>
<informaltable><tgroup cols="3"><thead><row><entry>Name</entry><entry>Value</entry><entry>Example</entry></row>
</thead>
<tbody><row><entry><literal>urn</literal></entry><entry>The service, normalised</entry><entry><literal>urn:service:sos.police</literal></entry></row>
<row><entry><literal>number</literal></entry><entry>The digits dialled</entry><entry><literal>112</literal></entry></row>
<row><entry><literal>marked</literal></entry><entry>1 if the phone sent a URN, else 0</entry><entry><literal>0</literal></entry></row>
<row><entry><literal>test</literal></entry><entry>1 for <literal>urn:service:test.sos</literal>, else 0</entry><entry><literal>0</literal></entry></row>
<row><entry><literal>roaming</literal></entry><entry>1 if the serving cell's network is not in <literal>plmn</literal>, else 0. At a P-CSCF that knows the registrations, a Wi-Fi caller's last cell counts too</entry><entry><literal>1</literal></entry></row>
<row><entry><literal>access</literal></entry><entry>The access type</entry><entry><literal>3GPP-E-UTRAN-FDD</literal></entry></row>
<row><entry><literal>access_id</literal></entry><entry>Wi-Fi node or line, normalised</entry><entry><literal>00005e005301</literal></entry></row>
<row><entry><literal>access_country</literal></entry><entry>The country that a Wi-Fi phone names</entry><entry><literal>AT</literal></entry></row>
<row><entry><literal>mcc</literal>, <literal>mnc</literal></entry><entry>The network of the serving cell, or else of the last one seen</entry><entry><literal>232</literal>, <literal>01</literal></entry></row>
<row><entry><literal>area</literal>, <literal>cell</literal></entry><entry>Its tracking area and id, in decimal</entry><entry><literal>11009</literal>, <literal>10597059</literal></entry></row>
<row><entry><literal>shape</literal></entry><entry>The PIDF-LO shape, or <literal>civic</literal> for an address alone</entry><entry><literal>Circle</literal></entry></row>
<row><entry><literal>lat</literal>, <literal>lon</literal></entry><entry>The shape's centre, in decimal degrees</entry><entry><literal>47.6062</literal></entry></row>
<row><entry><literal>radius</literal></entry><entry>Metres around the centre that hold the shape</entry><entry><literal>30</literal></entry></row>
<row><entry><literal>country</literal>, <literal>a1</literal>, <literal>a2</literal>, <literal>a3</literal>, <literal>pc</literal></entry><entry>The civic address, as it was sent</entry><entry><literal>US</literal>, <literal>WA</literal></entry></row>
<row><entry><literal>located</literal></entry><entry>1 if the call has a shape, or more of an address than a country; else 0</entry><entry><literal>1</literal></entry></row>
<row><entry><literal>caller</literal></entry><entry>The telephone number in P-Asserted-Identity</entry><entry><literal>+12065550123</literal></entry></row>
<row><entry><literal>psap</literal>, <literal>psap_uri</literal></entry><entry>The PSAP being tried; before routing, the one that the tables would choose</entry><entry><literal>king</literal></entry></row>
<row><entry><literal>source</literal></entry><entry>How it was chosen: <literal>geo</literal>, <literal>civic</literal>, <literal>access</literal>, <literal>cell</literal>, <literal>lrf</literal>, <literal>lost</literal>, <literal>script</literal> or <literal>default</literal></entry><entry><literal>geo</literal></entry></row>
<row><entry><literal>row</literal></entry><entry>What decided</entry><entry><literal>cells.csv:4</literal></entry></row>
<row><entry><literal>code</literal></entry><entry>The origin code (docs/psaps.md)</entry><entry><literal>0815</literal></entry></row>
<row><entry><literal>icid</literal></entry><entry>The charging id, once the call is routed</entry><entry><literal>9f2c41d07ab3e655-1-2a</literal></entry></row>
<row><entry><literal>session_expires</literal></entry><entry>The seconds in the message's Session-Expires</entry><entry><literal>1800</literal></entry></row>
<row><entry><literal>reason</literal></entry><entry>At a gateway: the reason in the 380 that it acted on</entry><entry><literal>Please try again</literal></entry></row>
<row><entry><literal>covered</literal></entry><entry>1 if a table other than the default decides, else 0</entry><entry><literal>1</literal></entry></row>
<row><entry><literal>registered</literal>, <literal>sos_registered</literal></entry><entry>1 if the request's flow has any registration, or an emergency one; else 0</entry><entry><literal>1</literal></entry></row>
<row><entry><literal>sos_only</literal></entry><entry>1 if it has an emergency registration and no normal one, else 0</entry><entry><literal>0</literal></entry></row>
<row><entry><literal>no_memory</literal></entry><entry>1 if an edit of this request has failed for lack of private memory; else 0</entry><entry><literal>0</literal></entry></row>
<row><entry><literal>sos_text</literal></entry><entry>1 for a MESSAGE to the SMS centre with a text for an emergency number, or a phone's report on a text that it was sent; else 0</entry><entry><literal>0</literal></entry></row>
<row><entry><literal>sdp</literal></entry><entry>At a P-CSCF: whether the SDP of a request or response is an <literal>offer</literal> or an <literal>answer</literal></entry><entry><literal>offer</literal></entry></row>
<row><entry><literal>bearer</literal></entry><entry>What the PCRF has said of the request: <literal>granted</literal> or <literal>refused</literal></entry><entry><literal>granted</literal></entry></row>
<row><entry><literal>sos_register</literal></entry><entry>1 if the request is a REGISTER for emergency, else 0</entry><entry><literal>1</literal></entry></row>
<row><entry><literal>3gpp_type</literal>, <literal>3gpp_reason</literal>, <literal>3gpp_action</literal>, <literal>3gpp_info</literal></entry><entry>From the message's 3GPP IMS XML body, in today's or the Rel-7 form</entry><entry><literal>emergency</literal></entry></row>
</tbody>
</tgroup>
</informaltable></section>
<section><title>$emerg_calls(id)</title>
<para>The number of calls that are ringing or up at a PSAP, on this node. The id may be a variable.</para>
</section>
<section><title>$emerg_event(name)</title>
<para>The details of an event (docs/monitoring.md), in its event route: <literal>name</literal>, <literal>hop</literal>, <literal>psap</literal>, <literal>call_id</literal>, <literal>service</literal> and <literal>cause</literal>.</para>
</section>
</chapter>
<chapter><title>Reference: RPC commands</title>
<para>For a service of the package, name its socket: <literal>kamcmd -s unix:/run/ims-emerg/ecscf/kamailio_ctl ims_emerg.stats</literal>.
Over that socket a <literal>check</literal> or <literal>reload</literal> runs in a process of its own, and holds up no other command.</para>
<para>A list comes in pages that fit kamcmd. A filter such as <literal>psap=king</literal> keeps the items whose <literal>psap</literal> contains that text.
<literal>offset=N</literal> and <literal>limit=N</literal> (100 by default) choose the page. It ends with <literal>total</literal>, and with <literal>next_offset</literal> if there is more.</para>
<section><title>Commands</title>
<section><title>ims_emerg.reload</title>
<para>Loads the tables again and puts them in use, with no pause for calls. On any error nothing changes, and the answer names file, line and cause. Otherwise it lists the warnings.</para>
<programlisting>kamcmd ims_emerg.reload
</programlisting>
</section>
<section><title>ims_emerg.check</title>
<para>Checks (docs/tables.md) a directory, by default <literal>tables_dir</literal>, and changes nothing. Gives counts, <literal>cells_changed</literal> and <literal>areas_changed</literal> against the live tables, then the findings.</para>
<programlisting>kamcmd ims_emerg.check /etc/kamailio/emergency/next
</programlisting>
</section>
<section><title>ims_emerg.tables</title>
<para>Describes the tables in use: the rows of each, memory, load time, age in seconds, and a checksum for comparing nodes.</para>
<programlisting>kamcmd ims_emerg.tables
</programlisting>
</section>
<section><title>ims_emerg.explain</title>
<para>Says where a call would go, given the PSAPs' present state, and places none. It gives <literal>psap</literal>, <literal>source</literal>, <literal>row</literal>, <literal>fallbacks</literal>, and the <literal>request</literal> line and <literal>headers</literal> that the PSAP would get. Its keys are <literal>uri</literal> (by default <literal>urn:service:sos</literal>), <literal>pani</literal>, <literal>lat</literal>, <literal>lon</literal>, <literal>radius</literal>, the civic columns of <literal>phones.csv</literal>, <literal>caller</literal> and <literal>psap</literal>.</para>
<programlisting>kamcmd ims_emerg.explain uri=tel:911 lat=47.6 lon=-122.3
</programlisting>
</section>
<section><title>ims_emerg.stats</title>
<para>Shows the counters.</para>
<programlisting>kamcmd ims_emerg.stats
</programlisting>
</section>
<section><title>ims_emerg.calls</title>
<para>Lists calls: Call-ID, service, caller, PSAP, source and row, current location, icid, saved charging values and IOIs, and age in seconds. Filters: <literal>call_id</literal>, <literal>service</literal>, <literal>caller</literal>, <literal>psap</literal>, <literal>source</literal>, <literal>icid</literal>.</para>
<programlisting>kamcmd ims_emerg.calls psap=king limit=20
</programlisting>
</section>
<section><title>ims_emerg.release</title>
<para>Ends a call with a BYE both ways, or with 487 and CANCEL if it still rings. Ask the node that carries it. For kamcmd, put <literal>s:</literal> before a Call-ID of digits alone.</para>
<programlisting>kamcmd ims_emerg.release a84b4c76e66710
</programlisting>
</section>
<section><title>ims_emerg.psaps</title>
<para>Lists PSAPs with their open <literal>calls</literal> and their state: <literal>up</literal>, <literal>failed</literal> or <literal>down</literal>. Filters: <literal>id</literal>, <literal>name</literal>, <literal>uri</literal>, <literal>state</literal>.</para>
<programlisting>kamcmd ims_emerg.psaps state=down
</programlisting>
</section>
<section><title>ims_emerg.psap_state</title>
<para>Takes a PSAP out of service, or puts it back.</para>
<programlisting>kamcmd ims_emerg.psap_state king down
</programlisting>
</section>
<section><title>ims_emerg.hops</title>
<para>Lists the addresses of next hops, with their state (docs/next-hops.md) and whether they take TCP. Filters: <literal>address</literal>, <literal>state</literal>, <literal>tcp</literal>.</para>
<programlisting>kamcmd ims_emerg.hops state=dead
</programlisting>
</section>
<section><title>ims_emerg.lost_flush</title>
<para>Drops the cached LoST mappings.</para>
<programlisting>kamcmd ims_emerg.lost_flush
</programlisting>
</section>
<section><title>ims_emerg.registrations</title>
<para>Lists registrations. Filters: <literal>aor</literal>, <literal>contact</literal>, <literal>flow</literal>, <literal>sos</literal>, <literal>identities</literal>.</para>
<programlisting>kamcmd ims_emerg.registrations sos=1
</programlisting>
</section>
</section>
</chapter>
<chapter><title>Reference: counters</title>
<para>They are Kamailio statistics in the group <literal>ims_emerg</literal>. <literal>ims_emerg.stats</literal> shows them, and Prometheus (docs/monitoring.md) has them as <literal>kamailio_ims_emerg_NAME</literal>.</para>
<informaltable><tgroup cols="2"><thead><row><entry>Counter</entry><entry>Counts</entry></row>
</thead>
<tbody><row><entry><literal>detected</literal></entry><entry>Emergency requests seen</entry></row>
<row><entry><literal>sent_380</literal></entry><entry>380 responses</entry></row>
<row><entry><literal>forwarded</literal>, <literal>ecscf_failovers</literal></entry><entry>Calls that the P-CSCF forwarded, and further E-CSCFs that it tried</entry></row>
<row><entry><literal>rx_opened</literal>, <literal>rx_closed</literal></entry><entry>Rx sessions begun and ended; the difference is those that are open</entry></row>
<row><entry><literal>rx_locations</literal>, <literal>rx_identities</literal></entry><entry>Requests that got a cell, or an identity, from the PCRF</entry></row>
<row><entry><literal>rx_unreachable</literal>, <literal>rx_timeouts</literal>, <literal>rx_bad_messages</literal>, <literal>rx_voice_only</literal>, <literal>rx_refusals</literal>, <literal>rx_aborts</literal>, <literal>rx_no_location</literal></entry><entry>Faults of the PCRF (docs/rx.md)</entry></row>
<row><entry><literal>routed</literal></entry><entry>Calls for which PSAPs were chosen, but for test calls that go to their default</entry></row>
<row><entry><literal>routed_geo</literal>, <literal>routed_civic</literal>, <literal>routed_access</literal>, <literal>routed_cell</literal>, <literal>routed_lrf</literal>, <literal>routed_lost</literal>, <literal>routed_script</literal>, <literal>routed_default</literal></entry><entry>The same, by source</entry></row>
<row><entry><literal>location_broken</literal>, <literal>location_absent</literal></entry><entry>Calls whose location was unusable, or that had none. Each logs one warning, as does a call that no table covers</entry></row>
<row><entry><literal>failovers</literal>, <literal>no_psap</literal></entry><entry>Further PSAPs tried, and calls with none left</entry></row>
<row><entry><literal>sdp_retries</literal></entry><entry>PSAPs tried again with the SDP alone, after a 415</entry></row>
<row><entry><literal>hops_died</literal>, <literal>tcp_fallbacks</literal></entry><entry>Times that a next hop stopped answering probes, and requests that went over UDP after TCP failed</entry></row>
<row><entry><literal>late_answers</literal></entry><entry>200s from a next hop that was given up on, which got ACK and BYE</entry></row>
<row><entry><literal>refused</literal>, <literal>evicted</literal></entry><entry>Requests refused in a flood, and ringing calls ended to make room</entry></row>
<row><entry><literal>lookups</literal>, <literal>lookup_failures</literal></entry><entry>Questions to an LRF, a location server or a LoST server, and those that gave nothing</entry></row>
<row><entry><literal>lookups_refused</literal></entry><entry>Lookups not made: the host is not allowed, or the queue is full</entry></row>
<row><entry><literal>lookups_skipped</literal></entry><entry>Lookups not made because the server is failing</entry></row>
<row><entry><literal>lost_cache_hits</literal></entry><entry>LoST questions that the cache answered</entry></row>
<row><entry><literal>subscriptions</literal>, <literal>subscriptions_refused</literal></entry><entry>Subscriptions to the state of calls that an E-CSCF took or an LRF made, and those that were refused or failed</entry></row>
<row><entry><literal>eatf_failures</literal></entry><entry>Calls that went round the EATF</entry></row>
<row><entry><literal>leases</literal>, <literal>leases_exhausted</literal></entry><entry>Reference numbers leased, and times that none was free</entry></row>
<row><entry><literal>gateway_calls</literal>, <literal>gateway_redials</literal></entry><entry>A gateway's emergency calls, and the 380s that it acted on</entry></row>
<row><entry><literal>gateway_trunk_calls</literal>, <literal>gateway_failures</literal></entry><entry>Its attempts by the trunk, and calls with no way out left</entry></row>
<row><entry><literal>log_dropped</literal>, <literal>audit_dropped</literal></entry><entry>Lines that were dropped while the log was stalled (docs/availability.md), and the audit lines among them</entry></row>
<row><entry><literal>reloads</literal>, <literal>reload_failures</literal></entry><entry>Reloads done and refused</entry></row>
</tbody>
</tgroup>
</informaltable></chapter>
<chapter><title>Reference: steps of the shipped routes</title>
<para>The files in <literal>kamailio-cfg/routes/</literal> call these functions, in the order that each role needs. If you include those files (docs/drop-in.md), you do not call them yourself:
the functions for your cfg are on a page of their own.</para>
<para>All of these steps stay exported and supported, in the native script and in KEMI. Use them to change a copy of a shipped route, or to write one in KEMI.
The rules for all functions hold for them too.</para>
<section><title>All roles</title>
<section><title>ims_emerg_is_our_dialog()</title>
<para>True if the request's top Route is one that this module signed for its dialog.</para>
<programlisting>if(ims_emerg_is_our_dialog()) route(SOS_DIALOG);
</programlisting>
</section>
<section><title>ims_emerg_source_in(subnets)</title>
<para>True if the message's source address is in one of the comma-separated subnets.</para>
<programlisting>if(!ims_emerg_source_in("10.0.0.0/8,::1")) exit;
</programlisting>
</section>
<section><title>ims_emerg_update_metrics()</title>
<para>Brings the gauges (docs/monitoring.md) of PSAPs and next hops up to date. Call it before <literal>prom_dispatch()</literal>. False unless <literal>metrics</literal> is 1.</para>
<programlisting>if(ims_emerg_update_metrics()) prom_dispatch();
</programlisting>
</section>
</section>
<section><title>P-CSCF</title>
<para><literal>routes/pcscf.cfg</literal>, <literal>pcscf_ordinary.cfg</literal>, <literal>ims_pcscf.cfg</literal>, <literal>rx.cfg</literal> and <literal>media.cfg</literal> call these. The <literal>pcscf_emerg_</literal> functions keep their state in the <literal>htable</literal> tables <literal>emerg_dialogs</literal> and <literal>emerg_regs</literal>, and Record-Route through <literal>rr</literal>.</para>
<section><title>pcscf_emerg_forward(attributes)</title>
<para>Prepares the request for the E-CSCF in <literal>$du</literal>: URN, Route, Record-Route, asserted identity, icid, Priority and timers. <literal>attributes</literal> are those of the E-CSCF's entry in the <literal>dispatcher</literal> list; with <literal>ibcf=&lt;uri&gt;</literal>, that IBCF is put above the E-CSCF in Route. Call it again for each further E-CSCF.</para>
<programlisting>pcscf_emerg_forward("$xavp(_dsdst_=&gt;attrs)");
</programlisting>
</section>
<section><title>pcscf_emerg_forward_by_scscf(attributes)</title>
<para>Like <literal>pcscf_emerg_forward()</literal>, but routes along the caller's Service-Route, with the E-CSCF as the last Route. False for a roamer, or with no Service-Route.</para>
<programlisting>pcscf_emerg_forward_by_scscf("");
</programlisting>
</section>
<section><title>pcscf_emerg_forward_down(set)</title>
<para>Like <literal>pcscf_emerg_forward()</literal>, for the next entry of a <literal>dispatcher</literal> set that the call has not tried, even if it is marked inactive. Disabled entries are left out.</para>
<programlisting>while(pcscf_emerg_forward_down("1")) route(RELAY);
</programlisting>
</section>
<section><title>pcscf_emerg_ask_pcrf(route)</title>
<para>Sends the AAR that opens an Rx session (docs/rx.md) for an emergency request or REGISTER. If it returns true, the transaction is suspended: <literal>exit</literal>, and the script resumes in the named route. Edit the request before this call, since later edits apply to one E-CSCF's branch only.</para>
<programlisting>if(pcscf_emerg_ask_pcrf("ADMIT")) exit;
</programlisting>
</section>
<section><title>pcscf_emerg_is_s8hr()</title>
<para>True for an emergency REGISTER whose home network is in <literal>s8hr_networks</literal>.</para>
<programlisting>if(pcscf_emerg_is_s8hr()) route(ROAMER);
</programlisting>
</section>
<section><title>pcscf_emerg_accept_register()</title>
<para>After <literal>pcscf_emerg_ask_pcrf()</literal>: answers a roamer's emergency REGISTER with 200, and stores the registration. If To does not name the IMSI that the PCRF gave, it sends nothing and returns false.</para>
<programlisting>if(pcscf_emerg_accept_register()) exit;
</programlisting>
</section>
<section><title>pcscf_emerg_refuse_register(status)</title>
<para>Refuses an emergency REGISTER. <literal>status</literal> is <literal>"403"</literal>, or <literal>"420"</literal>, which adds <literal>Unsupported: sec-agree</literal>. If the parameter <literal>unregistered</literal> is 1, the response's body tells the UE to call without registering.</para>
<programlisting>pcscf_emerg_refuse_register("403");
</programlisting>
</section>
<section><title>pcscf_emerg_route_dialog()</title>
<para>Prepares a request within a dialog that the <literal>pcscf_emerg_</literal> functions set up. False for any other request. In an emergency dialog, the Route and Request-URI that the phone sent are replaced by those from the network's response. It runs <literal>rr</literal>'s callbacks, as <literal>loose_route()</literal> does, for the modules that rely on them.</para>
<programlisting>if(pcscf_emerg_route_dialog()) t_relay();
</programlisting>
</section>
<section><title>pcscf_emerg_follow_media()</title>
<para>Call it before relaying a request of an emergency call. It anchors the SDP of the request and of its responses in rtpengine, and reports that SDP to the PCRF. When the call ends, it releases both and runs <literal>end_route</literal>. False for any other request, and if it was already called for this one.</para>
<programlisting>pcscf_emerg_follow_media();
</programlisting>
</section>
<section><title>pcscf_emerg_secure_responses()</title>
<para>With <literal>usrloc</literal>, sends the responses to an IPsec-protected phone over its security association. It may create the transaction, and is false for a retransmission.</para>
<programlisting>if(!pcscf_emerg_secure_responses()) exit;
</programlisting>
</section>
<section><title>pcscf_emerg_secure_request()</title>
<para>With <literal>usrloc</literal>, sends a request that your script relays to a phone over that phone's security association. If the phone's TCP connection has closed, the request goes to its Contact.</para>
<programlisting>pcscf_emerg_secure_request();
</programlisting>
</section>
<section><title>pcscf_emerg_register()</title>
<para>Prepares a REGISTER for <literal>core</literal>, adds Path, and stores the registration when the 200 comes. An emergency REGISTER is refused if the core is silent for 4 s.</para>
<programlisting>if(pcscf_emerg_register()) t_relay();
</programlisting>
</section>
<section><title>pcscf_emerg_to_core()</title>
<para>Prepares an ordinary request for <literal>core</literal>, along the Service-Route. False unless the request's flow has a normal registration. For an SMS to an emergency number, an emergency registration is enough.</para>
<programlisting>if(pcscf_emerg_to_core()) t_relay();
</programlisting>
</section>
<section><title>pcscf_emerg_to_phone()</title>
<para>Prepares a request from the core for a phone, on the flow that our Path in its top Route names. False if it has no such Route, or comes from neither <literal>core</literal> nor <literal>network</literal>.</para>
<programlisting>if(pcscf_emerg_to_phone()) t_relay();
</programlisting>
</section>
<section><title>pcscf_emerg_from_psap()</title>
<para>True if the asserted identity is in <literal>callback_psaps</literal>, or is a <literal>uri</literal> of <literal>psaps.csv</literal>.</para>
<programlisting>if(!pcscf_emerg_from_psap()) remove_hf("Priority");
</programlisting>
</section>
</section>
<section><title>E-CSCF</title>
<para><literal>routes/ecscf.cfg</literal> calls these, around the functions that route to a PSAP.</para>
<section><title>ecscf_begin_call()</title>
<para>Starts the call's timing and its audit line, so that a call which your policy refuses is audited too. The other <literal>ecscf_</literal> functions that route a call do this themselves if it has not been done. False for a call that must be refused in a flood (docs/availability.md).</para>
<programlisting>if(!ecscf_begin_call()) send_reply("503", "Busy");
</programlisting>
</section>
<section><title>ecscf_assert_imei_number()</title>
<para>If the request has no P-Asserted-Identity, asserts a number made of 911 and the last seven digits of the IMEI in Contact, not counting the spare digit.</para>
<programlisting>ecscf_assert_imei_number();
</programlisting>
</section>
<section><title>ecscf_answer_subscribe()</title>
<para>Answers a SUBSCRIBE to the state of calls (docs/ecscf.md). False for any other method, and for a SUBSCRIBE that is itself an emergency request or is within an emergency dialog.</para>
<programlisting>if(ecscf_answer_subscribe()) exit;
</programlisting>
</section>
<section><title>ecscf_to_eatf()</title>
<para>Prepares an INVITE for the EATF (docs/ecscf.md). False if the INVITE has no IMEI or MEID, if it has come back from the EATF, or if the EATF is known to be down. Call it before the other functions that route a call, and arm no failure route: the module itself bypasses an EATF that fails.</para>
<programlisting>if(ecscf_to_eatf() &amp;&amp; ims_emerg_relay()) exit;
</programlisting>
</section>
<section><title>ecscf_ask_lrf()</title>
<para>Prepares the request for the next LRF in the parameter <literal>lrf</literal>. False if no LRF is left, or if <literal>lookup_timeout</literal> has run out.</para>
<programlisting>if(ecscf_ask_lrf()) { t_on_failure("LRF"); t_relay(); }
</programlisting>
</section>
<section><title>ecscf_take_lrf_answer()</title>
<para>In the failure route that follows <literal>ecscf_ask_lrf()</literal>: reads the PSAPs from the Contacts of the LRF's 300. <literal>ecscf_route_psap()</literal> then tries them before the tables' choice. False if the LRF named no PSAP.</para>
<programlisting>ecscf_take_lrf_answer(); ecscf_route_psap();
</programlisting>
</section>
<section><title>ecscf_begin_cdr()</title>
<para>Keeps the values of a call record (docs/monitoring.md) in dialog variables, for <literal>acc</literal>. Call it after <literal>dlg_manage()</literal>.</para>
<programlisting>dlg_manage(); ecscf_begin_cdr();
</programlisting>
</section>
</section>
<section><title>Lookups at an E-CSCF or LRF</title>
<para><literal>routes/lookups.cfg</literal> calls these. If one returns true, the transaction is suspended: <literal>exit</literal>, and the script resumes in the named route, whether or not the lookup succeeds.
That route runs like a failure route; in KEMI it is a function <literal>(msg, event)</literal>. If one returns false, no server was asked, and the script goes on at once.
Arm a failure route before the call. It runs only if the module's HTTP process misses the deadline.</para>
<section><title>ims_emerg_fetch_location(route)</title>
<para>Dereferences the http(s) URIs in Geolocation whose hosts are in <literal>location_hosts</literal>. It tries up to four, until one gives a location. It fetches nothing if the body already has a location that is more exact than a country.</para>
<programlisting>if(ims_emerg_fetch_location("ROUTE")) exit;
</programlisting>
</section>
<section><title>ims_emerg_ask_lost(route)</title>
<para>Sends findService to the LoST servers in <literal>lost_url</literal>. It needs a location that is more exact than a country, or else a cell or access id whose position is in the tables. The PSAPs of the mapping are tried before the tables' choice.</para>
<programlisting>if(ims_emerg_ask_lost("ROUTE")) exit;
</programlisting>
</section>
</section>
<section><title>LRF</title>
<para><literal>routes/lrf.cfg</literal> calls these. They keep their state in the <literal>htable</literal> table <literal>emerg_leases</literal>.</para>
<section><title>lrf_send_300()</title>
<para>Chooses the PSAPs, leases a reference number (ESRK) for each, answers 300, and subscribes (docs/lrf.md) to the call unless the E-CSCF will publish its state. If there is no PSAP, it sends nothing and returns false.</para>
<programlisting>if(!lrf_send_300()) send_reply("404", "Not Found");
</programlisting>
</section>
<section><title>lrf_take_event()</title>
<para>Handles the PUBLISH in which this module's E-CSCF reports the state of a call. The script sends the 200. False for any other request.</para>
<programlisting>if(lrf_take_event()) send_reply("200", "OK");
</programlisting>
</section>
<section><title>lrf_answer_notify()</title>
<para>Answers a NOTIFY of the LRF's subscription to a call. False for any other request.</para>
<programlisting>if(lrf_answer_notify()) exit;
</programlisting>
</section>
<section><title>lrf_trust_held_client()</title>
<para>Before <literal>lrf_answer_held()</literal>: lets this request ask by reference number, from whatever address. Call it once you have checked who the client is.</para>
<programlisting>if($pr == "tls" &amp;&amp; $tls_peer_verified == 1) lrf_trust_held_client();
</programlisting>
</section>
<section><title>lrf_answer_held()</title>
<para>In <literal>event_route[xhttp:request]</literal>: answers a PSAP's request for a location, on a path below <literal>/location</literal>. False for any other path.</para>
<programlisting>if(lrf_answer_held()) exit;
</programlisting>
</section>
</section>
<section><title>Gateway</title>
<para><literal>gateway.cfg</literal> and <literal>routes/gateway.cfg</literal> call these. They need <literal>rr</literal>, the <literal>htable</literal> table <literal>emerg_gateway</literal>, and the core setting <literal>xavp_via_params</literal> for the Via parameter <literal>keep</literal>.</para>
<section><title>ue_emerg_next()</title>
<para>Selects the next domain (IMS, the CS trunk, another IMS network) and builds the INVITE for it. Call it from the request route, and again after each failure. False when none is left.</para>
<programlisting>if(ue_emerg_next()) t_relay();
</programlisting>
</section>
<section><title>ue_emerg_ordinary()</title>
<para>Prepares a request that is not an emergency request for the P-CSCF.</para>
<programlisting>if(ue_emerg_ordinary()) t_relay();
</programlisting>
</section>
<section><title>ue_emerg_take_380()</title>
<para>In a failure route: true if the response is an emergency 380 from the gateway's P-CSCF. The call is from then on an emergency call, for the service in the 380's Contact.</para>
<programlisting>if(ue_emerg_take_380()) route(SOS);
</programlisting>
</section>
<section><title>ue_emerg_register_first(route)</title>
<para>Makes an emergency registration, if a 380 has demanded one. If it returns true, the transaction is suspended: <literal>exit</literal>, and the script resumes in the named route.</para>
<programlisting>if(ue_emerg_register_first("ATTEMPT")) exit;
</programlisting>
</section>
<section><title>ue_emerg_route_dialog()</title>
<para>Use it in place of <literal>loose_route()</literal> for the gateway's dialogs. It rewrites From, To and CSeq, so that the phone and the network each see the values that they know.</para>
<programlisting>if(ue_emerg_route_dialog()) t_relay();
</programlisting>
</section>
<section><title>ue_emerg_take_notify()</title>
<para>Handles a NOTIFY of the gateway's reg-event subscription. False for any other request.</para>
<programlisting>if(ue_emerg_take_notify()) send_reply("200", "OK");
</programlisting>
</section>
<section><title>ue_emerg_from_pcscf()</title>
<para>True if the request comes from the address and port of <literal>pcscf</literal>.</para>
<programlisting>if(ue_emerg_from_pcscf()) route(INBOUND);
</programlisting>
</section>
<section><title>ue_emerg_to_caller()</title>
<para>Prepares a callback for relaying to the phone that made an emergency call within <literal>callback_window</literal>.</para>
<programlisting>if(ue_emerg_to_caller()) t_relay();
</programlisting>
</section>
</section>
</chapter>
</book>
