/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "usrloc.h"

#include "core/hashes.h"
#include "core/socket_info.h"
#include "core/sr_module.h"
#include "modules/ims_usrloc_pcscf/hslot.h"
#include "core/tcp_options.h"
#include "modules/ims_usrloc_pcscf/usrloc.h"

#include "../../sip/contact.h"
#include "../runtime/params.h"

static usrloc_api_t api;
static udomain_t *domains[3];
static size_t domain_count;

static void find_domains(void)
{
	/* The two fixed names are those of Kamailio's example and of
	 * docker_open5gs. */
	const char *const names[COUNT_OF(domains)] = {
			params.usrloc, "location", "pcscf_location"};

	for(size_t i = 0; i < COUNT_OF(names); i++) {
		if(i > 0 && strcmp(names[i], params.usrloc) == 0)
			continue;
		if(api.get_udomain(names[i], &domains[domain_count]) == 0)
			domain_count++;
	}
}

void usrloc_bind(void)
{
	bind_usrloc_t bind;

	if(!*params.usrloc)
		return;
	bind = (bind_usrloc_t)(void (*)(void))find_export(
			"ul_bind_ims_usrloc_pcscf", 1, 0);
	if(bind && bind(&api) == 0)
		find_domains();
	if(!domain_count || strcmp(domains[0]->name->s, params.usrloc) != 0)
		LM_ERR("usrloc (EMERG_USRLOC) is \"%s\", but the script keeps no "
			   "ims_usrloc_pcscf domain of that name; %s%s\n",
				params.usrloc,
				domain_count ? "using " : "emergency calls go without IPsec",
				domain_count ? domains[0]->name->s : "");
}

static const ipsec_t *association_of(const pcontact_t *contact)
{
	const security_t *security =
			contact->security_temp ? contact->security_temp : contact->security;

	if(!security || security->type != SECURITY_IPSEC)
		return NULL;
	if(!security->data.ipsec || !security->data.ipsec->port_ps)
		return NULL;
	return security->data.ipsec;
}

static bool is_registered_at(const pcontact_t *contact, const flow_t *flow)
{
	destination_t received = {span_of_str(contact->received_host), 0, 0};
	flow_t at;

	if(contact->reg_state != PCONTACT_REGISTERED
			|| contact->expires <= time(NULL))
		return false;
	return flow_of_destination(&received, &at) && flow_same_host(&at, flow);
}

static bool is_covered_by(const ipsec_t *ipsec, const flow_t *flow)
{
	bool is_from_client = flow->port == ipsec->port_uc;
	bool is_from_server = flow->port == ipsec->port_us;

	if(!flow->local_port)
		return is_from_client || is_from_server;
	if(is_from_client && flow->local_port == ipsec->port_ps)
		return true;
	return is_from_server && flow->local_port == ipsec->port_pc;
}

/* A protected phone is known by the ports of its security association alone.
 * Any other phone may connect from any port, and is then known by its Via. */
static bool is_reached_by(
		const pcontact_t *contact, const flow_t *flow, int via_port)
{
	const ipsec_t *ipsec = association_of(contact);

	if(ipsec)
		return is_covered_by(ipsec, flow);
	if(flow->port == contact->received_port)
		return true;
	return flow->proto != PROTO_UDP && via_port == contact->contact_port;
}

static bool is_for_emergency(const pcontact_t *contact)
{
	return contact_parse(span_of_str(contact->aor), SPAN_NONE).sos;
}

static bool is_same_registration(const pcontact_t *one, const pcontact_t *other)
{
	if(!one->head || !other->head)
		return false;
	if(is_for_emergency(one) != is_for_emergency(other))
		return false;
	return STR_EQ(one->head->public_identity, other->head->public_identity);
}

/* The newest contact of the same registration. Each authentication brings new
 * ports, and usrloc keeps the contacts with the old ones too. */
static const pcontact_t *latest_of(
		const pcontact_t *contact, const flow_t *flow)
{
	for(const pcontact_t *later = contact->next; later; later = later->next) {
		if(!is_registered_at(later, flow) || !association_of(later))
			continue;
		if(is_same_registration(later, contact))
			contact = later;
	}
	return contact;
}

/* The flow from our protected client port to the phone's server port. */
static flow_t way_to(const pcontact_t *contact, flow_t flow)
{
	const ipsec_t *ipsec = association_of(contact);

	for(const struct socket_info *socket = udp_listen;
			socket && !flow.local_port; socket = socket->next)
		if(socket->port_no == ipsec->port_pc
				&& socket->address.af == flow.address.af)
			flow.local_address = socket->address;
	flow.port = ipsec->port_us;
	flow.local_port = ipsec->port_pc;
	flow.proto = PROTO_UDP;
	/* Without tcp_reuse_port a new connection would come from a port that the
	 * association does not cover. */
	if(contact->received_proto == PROTO_TCP
			&& cfg_get(tcp, tcp_cfg, reuse_port))
		flow.proto = PROTO_TCP;
	return flow;
}

static void describe(
		const pcontact_t *contact, const flow_t *flow, usrloc_contact_t *found)
{
	text_t identities = TEXT_ON(found->identities);

	found->is_for_emergency = is_for_emergency(contact);
	found->association = (flow_t){0};
	if(association_of(contact))
		found->association = way_to(latest_of(contact, flow), *flow);
	for(const ppublic_t *identity = contact->head; identity;
			identity = identity->next)
		text_printf(&identities, "%s<%.*s>", identities.len ? "," : "",
				STR_FMT(&identity->public_identity));
}

typedef struct
{
	const flow_t *flow;
	int via_port;
	time_t until;
	usrloc_contact_t *found;
} search_t;

static pcontact_t *newest_match(
		const struct hslot *slot, const search_t *search)
{
	for(pcontact_t *contact = slot->last; contact; contact = contact->prev)
		if(is_registered_at(contact, search->flow)
				&& is_reached_by(contact, search->flow, search->via_port))
			return contact;
	return NULL;
}

/* usrloc's own search takes the first contact at any of several ports, whatever
 * socket of ours the request came to. So we walk its hash slot. */
static bool search_slot(udomain_t *domain, str host, const search_t *search)
{
	unsigned slot = core_hash(&host, NULL, 0) & ((unsigned)domain->size - 1);
	pcontact_t *contact;

	api.lock_udomain(domain, &host, 0, 0);
	contact = newest_match(&domain->table[slot], search);
	if(contact && contact->expires < search->until)
		contact->expires = search->until;
	if(contact && search->found)
		describe(contact, search->flow, search->found);
	api.unlock_udomain(domain, &host, 0, 0);
	return contact != NULL;
}

static bool search_domains(span_t host, const search_t *search)
{
	struct ip_addr address = search->flow->address;
	char written[IP_ADDR_MAX_STRZ_SIZE];

	if(domain_count)
		span_copy(span_of(ip_addr2strz(&address)), written, sizeof(written));
	for(size_t i = 0; i < domain_count; i++)
		if(search_slot(domains[i], str_of_span(host), search)
				|| search_slot(
						domains[i], str_of_span(span_of(written)), search))
			return true;
	return false;
}

static bool search_sender(
		sip_msg_t *request, time_t until, usrloc_contact_t *found)
{
	const struct via_body *via = request->via1;
	flow_t flow = flow_of(request);

	if(!via)
		return false;
	return search_domains(span_of_str(via->host),
			&(search_t){&flow, via->port ? via->port : SIP_PORT, until, found});
}

bool usrloc_find(const flow_t *flow, span_t host, usrloc_contact_t *found)
{
	return search_domains(host, &(search_t){flow, -1, 0, found});
}

bool usrloc_find_sender(sip_msg_t *request, usrloc_contact_t *found)
{
	return search_sender(request, 0, found);
}

bool usrloc_keep_sender(sip_msg_t *request, time_t until)
{
	return search_sender(request, until, NULL);
}
