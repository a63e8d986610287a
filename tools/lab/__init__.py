"""Real Kamailio and SIPp processes and SIP peers on loopback, for the demo and the tests."""
