/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How an E-CSCF tells our LRF of a call's progress; docs/lrf.md has the format.
 */
#ifndef IMS_EMERG_KAM_ROUTING_LRF_EVENT_H
#define IMS_EMERG_KAM_ROUTING_LRF_EVENT_H

#define LRF_EVENT "emergency-call"
#define LRF_HEADER "Emergency-Call"

#endif
