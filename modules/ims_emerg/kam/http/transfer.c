/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transfer.h"

#include <stdlib.h>

#include "../../rules/url.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../state/names.h"

#define KEPT_CONNECTIONS 64L

typedef struct
{
	transfer_t *transfer;
	CURL *curl; /* NULL unless it has been started */
	char *body;
	size_t len;
	bool is_too_large, is_over;
} attempt_t;

struct transfer
{
	request_t request;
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

/* libcurl would forget the last good ones while DNS is silent. Any other name
 * it resolves in a thread. */
static struct curl_slist *addresses_of(CURLU *url)
{
	char host[URI_MAX], port[URL_PORT_MAX],
			buffer[URI_MAX + NAME_ADDRESSES * 48];
	text_t line = TEXT_ON(buffer);
	destination_t name;
	addresses_t found;

	if(!url_host(url, host, port))
		return NULL;
	name = names_web_host(span_of(host));
	names_peek(&name, &found);
	if(!found.count || flow_of_destination(&name, &(flow_t){0}))
		return NULL;
	text_printf(&line, "+%s:%s", host, port);
	for(size_t i = 0; i < found.count; i++)
		text_printf(&line, "%c%s", i ? ',' : ':',
				ip_addr2strz(&found.address[i].address));
	return curl_slist_append(NULL, buffer);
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
	/* Or else a name lookup that hangs would hold up this process when its
	 * transfer is dropped. */
	curl_easy_setopt(curl, CURLOPT_QUICK_EXIT, 1L);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "ims_emerg");
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, request->headers);
	curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
	curl_easy_setopt(curl, CURLOPT_RESOLVE, transfer->addresses);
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

transfer_t *transfer_start(const request_t *request)
{
	size_t len = request->body ? strlen(request->body) + 1 : 0;
	transfer_t *transfer = malloc(sizeof(*transfer) + len);
	long now = clock_ms();

	if(!transfer)
		return NULL;
	*transfer = (transfer_t){.request = *request,
			.addresses = addresses_of(request->url),
			.doubt_at = now + (request->deadline - now) / 3,
			.next = transfers,
			.link = &transfers};
	if(len)
		transfer->request.body = memcpy(transfer + 1, request->body, len);
	if(transfers)
		transfers->link = &transfer->next;
	transfers = transfer;
	if(begin_attempt(transfer, transfer->attempt, request->is_apart))
		return transfer;
	transfer_free(transfer);
	return NULL;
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

void transfers_wait(int wake, long milliseconds)
{
	struct curl_waitfd other = {.fd = wake, .events = CURL_WAIT_POLLIN};
	long now = clock_ms();
	int running;

	for(transfer_t *transfer = transfers; transfer; transfer = transfer->next) {
		if(transfer->doubt_at <= now)
			send_again_if_in_doubt(transfer);
		else if(transfer->doubt_at - now < milliseconds)
			milliseconds = transfer->doubt_at - now;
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
	return false;
}
