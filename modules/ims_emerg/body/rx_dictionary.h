/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands, AVPs and values of Rx that we use (TS 29.214 5). */
#ifndef IMS_EMERG_BODY_RX_DICTIONARY_H
#define IMS_EMERG_BODY_RX_DICTIONARY_H

#include "avp.h"

#define RX_APPLICATION 16777236
#define VENDOR_3GPP 10415
#define VENDOR_ETSI 13019

typedef enum
{
	RX_RE_AUTH = 258,
	RX_AA = 265,
	RX_ABORT_SESSION = 274,
	RX_SESSION_TERMINATION = 275
} rx_command_t;

#define RX_FRAMED_IP_ADDRESS ((avp_type_t){8, 0, true})
#define RX_FRAMED_IPV6_PREFIX ((avp_type_t){97, 0, true})
#define RX_AUTH_APPLICATION_ID ((avp_type_t){258, 0, true})
#define RX_SESSION_ID ((avp_type_t){263, 0, true})
#define RX_ORIGIN_HOST ((avp_type_t){264, 0, true})
#define RX_VENDOR_ID ((avp_type_t){266, 0, true})
#define RX_RESULT_CODE ((avp_type_t){268, 0, true})
#define RX_DESTINATION_REALM ((avp_type_t){283, 0, true})
#define RX_PROXY_INFO ((avp_type_t){284, 0, true})
#define RX_DESTINATION_HOST ((avp_type_t){293, 0, true})
#define RX_TERMINATION_CAUSE ((avp_type_t){295, 0, true})
#define RX_EXPERIMENTAL_RESULT ((avp_type_t){297, 0, true})
#define RX_EXPERIMENTAL_RESULT_CODE ((avp_type_t){298, 0, true})
#define RX_SUBSCRIPTION_ID ((avp_type_t){443, 0, true})
#define RX_SUBSCRIPTION_ID_DATA ((avp_type_t){444, 0, true})
#define RX_SUBSCRIPTION_ID_TYPE ((avp_type_t){450, 0, true})

#define RX_VENDOR_SPECIFIC_APPLICATION_ID ((avp_type_t){260, 0, false})
#define RX_USER_EQUIPMENT_INFO ((avp_type_t){458, 0, false})
#define RX_USER_EQUIPMENT_INFO_TYPE ((avp_type_t){459, 0, false})
#define RX_USER_EQUIPMENT_INFO_VALUE ((avp_type_t){460, 0, false})
#define RX_USER_EQUIPMENT_INFO_EXTENSION ((avp_type_t){653, 0, false})
#define RX_USER_EQUIPMENT_INFO_IMEISV ((avp_type_t){654, 0, false})
#define RX_USER_EQUIPMENT_INFO_IMEI ((avp_type_t){658, 0, false})

#define RX_USER_LOCATION_INFO ((avp_type_t){22, VENDOR_3GPP, true})
#define RX_AF_APPLICATION_IDENTIFIER ((avp_type_t){504, VENDOR_3GPP, true})
#define RX_AF_CHARGING_IDENTIFIER ((avp_type_t){505, VENDOR_3GPP, true})
#define RX_FLOW_DESCRIPTION ((avp_type_t){507, VENDOR_3GPP, true})
#define RX_FLOW_NUMBER ((avp_type_t){509, VENDOR_3GPP, true})
#define RX_FLOWS ((avp_type_t){510, VENDOR_3GPP, true})
#define RX_FLOW_STATUS ((avp_type_t){511, VENDOR_3GPP, true})
#define RX_FLOW_USAGE ((avp_type_t){512, VENDOR_3GPP, true})
#define RX_SPECIFIC_ACTION ((avp_type_t){513, VENDOR_3GPP, true})
#define RX_MAX_REQUESTED_BANDWIDTH_DL ((avp_type_t){515, VENDOR_3GPP, true})
#define RX_MAX_REQUESTED_BANDWIDTH_UL ((avp_type_t){516, VENDOR_3GPP, true})
#define RX_MEDIA_COMPONENT_DESCRIPTION ((avp_type_t){517, VENDOR_3GPP, true})
#define RX_MEDIA_COMPONENT_NUMBER ((avp_type_t){518, VENDOR_3GPP, true})
#define RX_MEDIA_SUB_COMPONENT ((avp_type_t){519, VENDOR_3GPP, true})
#define RX_MEDIA_TYPE ((avp_type_t){520, VENDOR_3GPP, true})
#define RX_RR_BANDWIDTH ((avp_type_t){521, VENDOR_3GPP, true})
#define RX_RS_BANDWIDTH ((avp_type_t){522, VENDOR_3GPP, true})
#define RX_SERVICE_URN ((avp_type_t){525, VENDOR_3GPP, true})
#define RX_SERVICE_INFO_STATUS ((avp_type_t){527, VENDOR_3GPP, true})

#define RX_REQUEST_TYPE ((avp_type_t){533, VENDOR_3GPP, false})
#define RX_REQUIRED_ACCESS_INFO ((avp_type_t){536, VENDOR_3GPP, false})
#define RX_AF_REQUESTED_DATA ((avp_type_t){551, VENDOR_3GPP, false})
#define RX_SUPPORTED_FEATURES ((avp_type_t){628, VENDOR_3GPP, false})
#define RX_FEATURE_LIST_ID ((avp_type_t){629, VENDOR_3GPP, false})
#define RX_FEATURE_LIST ((avp_type_t){630, VENDOR_3GPP, false})
#define RX_NETLOC_ACCESS_SUPPORT ((avp_type_t){2824, VENDOR_3GPP, false})
#define RX_RESERVATION_PRIORITY ((avp_type_t){458, VENDOR_ETSI, false})

enum
{
	RESULT_SUCCESS = 2001,
	RESULT_UNKNOWN_SESSION = 5002
};

enum
{
	SPECIFIC_ACTION_BEARER_RELEASED = 4,
	SPECIFIC_ACTION_ALLOCATION_FAILED = 9,
	SPECIFIC_ACTION_ACCESS_REPORT = 12,
	SPECIFIC_ACTION_ACCESS_REPORT_FAILED = 14
};

/* Bits of feature list 1. */
enum
{
	FEATURE_REL8 = 1 << 0,
	FEATURE_REL9 = 1 << 1,
	FEATURE_REL10 = 1 << 4,
	FEATURE_NETLOC = 1 << 5
};

#endif
