/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transfer.h"

#include <stdlib.h>

#include "../../rules/url.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../state/names.h"

#define KEPT_CONNECTIONS 64L
/* How often a transfer that waits for its host's address looks for it. */
#define NAME_POLL_MS 5L

typedef struct
{
	transfer_t *transfer;
	CURL *curl; /* NULL unless it has been started */
	char *body;
	size_t len;
	bool is_too_large, is_over;
} attempt_t;

typedef enum
{
	AWAITS_NAME,
	IS_STARTED,
	CANNOT_START, /* its owner has yet to be told */
	NEVER_STARTED
} stage_t;

struct transfer
{
	request_t request;
	stage_t stage;
	const char *fault; /* why it cannot start */
	struct curl_slist *addresses;
	attempt_t attempt[2];
	long doubt_at;
	struct transfer *next, **link;
};

static CURLM *multi;
static transfer_t *transfers;

bool transfers_init(void)
{
	if(curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK
			|| !(multi = curl_multi_init()))
		return false;
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, KEPT_CONNECTIONS);
	/* A dead HTTP/2 connection that is shared is never idle, so never closed.
	 */
	curl_multi_setopt(multi, CURLMOPT_PIPELINING, CURLPIPE_NOTHING);
	return true;
}

static size_t collect(char *data, size_t one, size_t len, void *context)
{
	attempt_t *attempt = context;
	char *longer;

	attempt->is_too_large =
			attempt->len + len > attempt->transfer->request.max_answer;
	if(attempt->is_too_large
			|| !(longer = realloc(attempt->body, attempt->len + len + 1)))
		return 0;
	memcpy(longer + attempt->len, data, len);
	attempt->body = longer;
	attempt->len += len;
	return len;
}

static size_t note_answer(char *line, size_t one, size_t len, void *context)
{
	const attempt_t *attempt = context;

	curl_easy_setopt(attempt->curl, CURLOPT_FORBID_REUSE,
			(long)attempt->transfer->request.is_apart);
	return len;
}

/* An entry for CURLOPT_RESOLVE. NULL with no memory. */
static struct curl_slist *add_entry(struct curl_slist *list, span_t host,
		const char *port, const addresses_t *found)
{
	char buffer[URI_MAX + NAME_ADDRESSES * 48];
	text_t line = TEXT_ON(buffer);

	text_printf(&line, "+%.*s:%s", (int)host.len, host.s, port);
	for(size_t i = 0; i < found->count; i++)
		text_printf(&line, "%c%s", i ? ',' : ':',
				ip_addr2strz((struct ip_addr *)&found->address[i].address));
	return curl_slist_append(list, buffer);
}

static struct curl_slist *entries_for(
		span_t host, const char *port, const addresses_t *found)
{
	struct curl_slist *list = add_entry(NULL, host, port, found);

	/* Before 7.82, libcurl looks for a name without its final dot. */
	if(list && host.s[host.len - 1] == '.')
		add_entry(list, (span_t){host.s, host.len - 1}, port, found);
	return list;
}

/* libcurl resolves in a thread, and waits for that thread when the transfer is
 * dropped. So one name that hangs would hold up every lookup. */
static int refuse_to_resolve(void *resolver, void *reserved, void *context)
{
	return 1;
}

static void set_certificates(CURL *curl)
{
	if(*params.ca_file) {
		curl_easy_setopt(curl, CURLOPT_CAINFO, params.ca_file);
		curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
	} else if(getenv("SSL_CERT_FILE")) {
		curl_easy_setopt(curl, CURLOPT_CAINFO, getenv("SSL_CERT_FILE"));
	}
	if(*params.client_cert)
		curl_easy_setopt(curl, CURLOPT_SSLCERT, params.client_cert);
	if(*params.client_key)
		curl_easy_setopt(curl, CURLOPT_SSLKEY, params.client_key);
	/* Or OpenSSL would ask a terminal for it. */
	curl_easy_setopt(curl, CURLOPT_KEYPASSWD, "");
}

/* Redirects are not left to libcurl, so that each target is checked. */
static CURL *new_handle(const transfer_t *transfer)
{
	const request_t *request = &transfer->request;
	CURL *curl = curl_easy_init();

	if(!curl)
		return NULL;
	curl_easy_setopt(curl, CURLOPT_CURLU, request->url);
	/* A proxy from the environment would be another host than the one that was
	 * checked. */
	curl_easy_setopt(curl, CURLOPT_PROXY, "");
	curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "ims_emerg");
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, request->headers);
	curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
	if(transfer->addresses) {
		curl_easy_setopt(curl, CURLOPT_RESOLVE, transfer->addresses);
		curl_easy_setopt(
				curl, CURLOPT_RESOLVER_START_FUNCTION, refuse_to_resolve);
	}
	if(request->body)
		curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body);
	set_certificates(curl);
	return curl;
}

static bool begin_attempt(
		transfer_t *transfer, attempt_t *attempt, bool is_fresh)
{
	long left = transfer->request.deadline - clock_ms();
	CURL *curl = new_handle(transfer);

	if(!curl)
		return false;
	curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, left > 0 ? left : 1);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, attempt);
	curl_easy_setopt(curl, CURLOPT_PRIVATE, attempt);
	curl_easy_setopt(curl, CURLOPT_FRESH_CONNECT, (long)is_fresh);
	/* Until an answer shows that the connection is worth keeping. */
	curl_easy_setopt(curl, CURLOPT_FORBID_REUSE, 1L);
	curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, note_answer);
	curl_easy_setopt(curl, CURLOPT_HEADERDATA, attempt);
	*attempt = (attempt_t){.transfer = transfer, .curl = curl};
	attempt->is_over = curl_multi_add_handle(multi, curl) != CURLM_OK;
	return !attempt->is_over;
}

static void give_up(transfer_t *transfer, const char *fault)
{
	transfer->stage = CANNOT_START;
	transfer->fault = fault;
}

/* Starts the transfer if the monitor process has found its host's address. */
static void start_if_resolved(transfer_t *transfer)
{
	char host[URI_MAX], port[URL_PORT_MAX];
	long now = clock_ms();
	destination_t name;
	addresses_t found;

	if(!url_host(transfer->request.url, host, port)) {
		give_up(transfer, "no memory");
		return;
	}
	name = names_web_host(span_of(host));
	if(host[0] != '[' && !flow_of_destination(&name, &(flow_t){0})) {
		names_get(&name, &found);
		if(found.is_pending && now < transfer->request.deadline)
			return;
		if(!found.count) {
			give_up(transfer, "its name cannot be resolved");
			return;
		}
		transfer->addresses = entries_for(name.host, port, &found);
		if(!transfer->addresses) {
			give_up(transfer, "no memory");
			return;
		}
	}
	transfer->stage = IS_STARTED;
	transfer->doubt_at = now + (transfer->request.deadline - now) / 3;
	if(!begin_attempt(transfer, transfer->attempt, transfer->request.is_apart))
		give_up(transfer, "no memory");
}

transfer_t *transfer_start(const request_t *request)
{
	size_t len = request->body ? strlen(request->body) + 1 : 0;
	transfer_t *transfer = malloc(sizeof(*transfer) + len);

	if(!transfer)
		return NULL;
	*transfer = (transfer_t){.request = *request,
			.stage = AWAITS_NAME,
			.next = transfers,
			.link = &transfers};
	if(len)
		transfer->request.body = memcpy(transfer + 1, request->body, len);
	if(transfers)
		transfers->link = &transfer->next;
	transfers = transfer;
	start_if_resolved(transfer);
	return transfer;
}

void transfer_free(transfer_t *transfer)
{
	if(!transfer)
		return;
	for(size_t i = 0; i < COUNT_OF(transfer->attempt); i++) {
		if(transfer->attempt[i].curl)
			curl_multi_remove_handle(multi, transfer->attempt[i].curl);
		curl_easy_cleanup(transfer->attempt[i].curl);
		free(transfer->attempt[i].body);
	}
	if((*transfer->link = transfer->next))
		transfer->next->link = transfer->link;
	curl_slist_free_all(transfer->addresses);
	free(transfer);
}

static bool is_unanswered_on_kept_connection(CURL *curl)
{
	long connects = 0, sent = 0, status = 0;

	curl_easy_getinfo(curl, CURLINFO_NUM_CONNECTS, &connects);
	curl_easy_getinfo(curl, CURLINFO_REQUEST_SIZE, &sent);
	curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
	return !connects && sent && !status;
}

static void send_again_if_in_doubt(transfer_t *transfer)
{
	transfer->doubt_at = LONG_MAX;
	if(!transfer->attempt[1].curl
			&& is_unanswered_on_kept_connection(transfer->attempt[0].curl))
		begin_attempt(transfer, &transfer->attempt[1], true);
}

/* Does what is due, and gives the milliseconds until more may be. */
static long take_turn(transfer_t *transfer, long now)
{
	if(transfer->stage == AWAITS_NAME)
		start_if_resolved(transfer);
	if(transfer->stage == AWAITS_NAME)
		return NAME_POLL_MS;
	if(transfer->stage != IS_STARTED)
		return transfer->stage == CANNOT_START ? 0 : LONG_MAX;
	if(transfer->doubt_at <= now)
		send_again_if_in_doubt(transfer);
	return transfer->doubt_at - now;
}

void transfers_wait(int wake, long milliseconds)
{
	struct curl_waitfd other = {.fd = wake, .events = CURL_WAIT_POLLIN};
	long now = clock_ms();
	int running;

	for(transfer_t *transfer = transfers; transfer; transfer = transfer->next) {
		long until_due = take_turn(transfer, now);
		if(until_due < milliseconds)
			milliseconds = until_due;
	}
	curl_multi_poll(multi, &other, 1, (int)milliseconds, NULL);
	curl_multi_perform(multi, &running);
}

static bool is_running(const attempt_t *attempt)
{
	return attempt->curl && !attempt->is_over;
}

static response_t response_of(const attempt_t *attempt, CURLcode result)
{
	response_t response = {.owner = attempt->transfer->request.owner,
			.timed_out = result == CURLE_OPERATION_TIMEDOUT,
			.body = attempt->len ? (span_t){attempt->body, attempt->len}
								 : SPAN_NONE};
	long status = 0;

	curl_easy_getinfo(attempt->curl, CURLINFO_RESPONSE_CODE, &status);
	curl_easy_getinfo(attempt->curl, CURLINFO_REDIRECT_URL, &response.moved_to);
	if(result == CURLE_OK || attempt->is_too_large)
		response.status = (int)status;
	if(result != CURLE_OK)
		response.fault = attempt->is_too_large ? "the answer is too large"
						 : response.timed_out  ? "no answer in time"
											   : curl_easy_strerror(result);
	return response;
}

static bool next_that_cannot_start(response_t *response)
{
	for(transfer_t *transfer = transfers; transfer; transfer = transfer->next) {
		if(transfer->stage != CANNOT_START)
			continue;
		transfer->stage = NEVER_STARTED;
		*response = (response_t){.owner = transfer->request.owner,
				.fault = transfer->fault,
				.timed_out = transfer->request.deadline <= clock_ms()};
		return true;
	}
	return false;
}

bool transfers_next_done(response_t *response)
{
	const CURLMsg *message;
	int count;

	while((message = curl_multi_info_read(multi, &count))) {
		CURLcode result = message->data.result;
		attempt_t *attempt = NULL, *both;
		curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &attempt);
		attempt->is_over = true;
		both = attempt->transfer->attempt;
		if(result != CURLE_OK && result != CURLE_OPERATION_TIMEDOUT)
			send_again_if_in_doubt(attempt->transfer);
		if(result == CURLE_OK
				|| (!is_running(&both[0]) && !is_running(&both[1]))) {
			*response = response_of(attempt, result);
			return true;
		}
	}
	return next_that_cannot_start(response);
}
