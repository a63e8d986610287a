<?xml version="1.0" encoding="UTF-8"?>
<!-- cdp's configuration for EMERG_RX_CONFIG. Put in your own names; the PCRF's
     must resolve. Tc is the seconds between tries to connect. -->
<DiameterPeer FQDN="pcscf.ims.example.org" Realm="ims.example.org"
	Vendor_Id="10415" Product_Name="Kamailio" AcceptUnknownPeers="0"
	DropUnknownOnDisconnect="1" Tc="5" Workers="2" QueueLength="1024"
	TransactionTimeout="5" SessionsHashSize="1024">
	<Peer FQDN="pcrf.example.org" Realm="example.org" port="3868"/>
	<Auth id="16777236" vendor="10415"/>
	<Auth id="16777236" vendor="0"/>
	<SupportedVendor vendor="10415"/>
	<SupportedVendor vendor="13019"/>
	<DefaultRoute FQDN="pcrf.example.org" metric="10"/>
</DiameterPeer>
