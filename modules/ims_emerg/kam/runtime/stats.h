/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Counters, in the group "ims_emerg" of Kamailio's own statistics. */
#ifndef IMS_EMERG_KAM_RUNTIME_STATS_H
#define IMS_EMERG_KAM_RUNTIME_STATS_H

#include "../../rules/choose.h"

/* The routed_* ones are in the order of source_t. */
#define STATS(X)                                                               \
	X(detected, "emergency requests seen")                                     \
	X(sent_380, "380 responses sent")                                          \
	X(routed, "calls for which PSAPs were chosen")                             \
	X(routed_geo, "chosen by position")                                        \
	X(routed_civic, "chosen by civic address")                                 \
	X(routed_access, "chosen by Wi-Fi node or line")                           \
	X(routed_cell, "chosen by cell, tracking area or network")                 \
	X(routed_lrf, "chosen by an LRF")                                          \
	X(routed_lost, "chosen by a LoST server")                                  \
	X(routed_script, "chosen by the script")                                   \
	X(routed_default, "sent to the default PSAP")                              \
	X(location_broken, "calls with an unusable location")                      \
	X(location_absent, "calls with no location at all")                        \
	X(failovers, "further PSAPs tried")                                        \
	X(sdp_retries, "PSAPs tried again with the SDP alone")                     \
	X(no_psap, "calls with no PSAP left")                                      \
	X(forwarded, "calls that the P-CSCF forwarded")                            \
	X(ecscf_failovers, "further E-CSCFs tried")                                \
	X(rx_opened, "Rx sessions begun")                                          \
	X(rx_closed, "those that are over")                                        \
	X(rx_unreachable, "requests that reached no PCRF")                         \
	X(rx_timeouts, "requests that it did not answer in time")                  \
	X(rx_bad_messages, "its messages that could not all be read")              \
	X(rx_refusals, "times that it refused or withdrew a bearer")               \
	X(rx_voice_only, "calls for which the voice alone was asked again")        \
	X(rx_aborts, "sessions that it aborted")                                   \
	X(rx_locations, "calls that got their cell from it")                       \
	X(rx_no_location, "sessions for which it reported none in time")           \
	X(rx_identities, "callers that got an identity from it")                   \
	X(lookups, "questions to an LRF, a location server or a LoST server")      \
	X(lookup_failures, "those that gave nothing")                              \
	X(lookups_refused, "lookups not made: host not allowed, or queue full")    \
	X(lost_cache_hits, "LoST questions answered from the cache")               \
	X(subscriptions, "subscriptions to the state of calls, taken or made")     \
	X(subscriptions_refused, "those that were refused, or failed")             \
	X(eatf_failures, "calls that went round the EATF")                         \
	X(leases, "reference numbers leased")                                      \
	X(leases_exhausted, "times that none was free")                            \
	X(gateway_calls, "emergency calls of the gateway's phones")                \
	X(gateway_redials, "380 responses that it acted on")                       \
	X(gateway_trunk_calls, "attempts by the CS trunk")                         \
	X(gateway_failures, "calls with no way out left")                          \
	X(refused, "requests refused for their source's share or cap")             \
	X(evicted, "ringing calls ended to make room for other callers")           \
	X(late_answers, "200s that came after the caller's final answer")          \
	X(hops_died, "times that a next hop stopped answering probes")             \
	X(tcp_fallbacks, "long requests sent over UDP after TCP had failed")       \
	X(lookups_skipped, "lookups not made because the server keeps failing")    \
	X(log_dropped, "log lines that were dropped, as the log was stalled")      \
	X(audit_dropped, "audit lines among those")                                \
	X(reloads, "successful reloads")                                           \
	X(reload_failures, "refused reloads")

#define STAT_ENUM(name, description) STAT_##name,
typedef enum
{
	STATS(STAT_ENUM) STAT_COUNT
} stat_t;

bool stats_init(void);
void stats_count(stat_t stat);
void stats_count_routed(source_t source);
const char *stats_name(stat_t stat);
long stats_value(stat_t stat);

#endif
