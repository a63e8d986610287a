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

void usrloc_bind(void)
{
	/* The others are those of Kamailio's example and of docker_open5gs. */
	const char *const names[COUNT_OF(domains)] = {
			params.usrloc, "location", "pcscf_location"};
	bind_usrloc_t bind;

	if(!*params.usrloc)
		return;
	bind = (bind_usrloc_t)(void (*)(void))find_export(
			"ul_bind_ims_usrloc_pcscf", 1, 0);
	if(bind && bind(&api) == 0)
		for(size_t i = 0; i < COUNT_OF(names); i++)
			domain_count +=
					(!i || strcmp(names[i], names[0]) != 0)
					&& api.get_udomain(names[i], &domains[domain_count]) == 0;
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

	return security && security->type == SECURITY_IPSEC && security->data.ipsec
						   && security->data.ipsec->port_ps
				   ? security->data.ipsec
				   : NULL;
}

static bool is_registered_at(const pcontact_t *contact, const flow_t *flow)
{
	flow_t at;

	return contact->reg_state == PCONTACT_REGISTERED
		   && contact->expires > time(NULL)
		   && flow_of_destination(
				   &(destination_t){span_of_str(contact->received_host), 0, 0},
				   &at)
		   && flow_same_host(&at, flow);
}

/* Only IPsec shows that a request is a protected phone's. Any other may connect
 * from any port, and then its Via tells. */
static bool is_reached_by(
		const pcontact_t *contact, const flow_t *flow, int via_port)
{
	const ipsec_t *ipsec = association_of(contact);

	if(ipsec && !flow->local_port)
		return flow->port == ipsec->port_uc || flow->port == ipsec->port_us;
	if(ipsec)
		return (flow->port == ipsec->port_uc
					   && flow->local_port == ipsec->port_ps)
			   || (flow->port == ipsec->port_us
					   && flow->local_port == ipsec->port_pc);
	return flow->port == contact->received_port
		   || (flow->proto != PROTO_UDP && via_port == contact->contact_port);
}

static bool is_for_emergency(const pcontact_t *contact)
{
	return contact_parse(span_of_str(contact->aor), SPAN_NONE).sos;
}

/* Each new authentication brings new ports, and the store keeps the old ones
 * too. */
static const pcontact_t *latest_of(
		const pcontact_t *contact, const flow_t *flow)
{
	for(const pcontact_t *later = contact->next; later; later = later->next)
		if(is_registered_at(later, flow) && association_of(later) && later->head
				&& contact->head
				&& is_for_emergency(later) == is_for_emergency(contact)
				&& STR_EQ(later->head->public_identity,
						contact->head->public_identity))
			contact = later;
	return contact;
}

/* Without tcp_reuse_port a new connection would come from a port that the
 * association does not cover. */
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
	flow.proto = contact->received_proto == PROTO_TCP
								 && cfg_get(tcp, tcp_cfg, reuse_port)
						 ? PROTO_TCP
						 : PROTO_UDP;
	return flow;
}

static void describe(
		const pcontact_t *contact, const flow_t *flow, usrloc_contact_t *found)
{
	text_t identities = TEXT_ON(found->identities);

	found->is_for_emergency = is_for_emergency(contact);
	found->association = association_of(contact)
								 ? way_to(latest_of(contact, flow), *flow)
								 : (flow_t){0};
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

/* The store's own search takes the first at any of several ports, whatever the
 * socket. */
static bool search_slot(udomain_t *domain, str host, const search_t *search)
{
	pcontact_t *contact;

	api.lock_udomain(domain, &host, 0, 0);
	contact = domain->table[core_hash(&host, NULL, 0)
							& ((unsigned)domain->size - 1)]
					  .last;
	while(contact
			&& !(is_registered_at(contact, search->flow)
					&& is_reached_by(contact, search->flow, search->via_port)))
		contact = contact->prev;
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
	flow_t flow = flow_of(request);

	return request->via1
		   && search_domains(span_of_str(request->via1->host),
				   &(search_t){&flow,
						   request->via1->port ? request->via1->port : SIP_PORT,
						   until, found});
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
