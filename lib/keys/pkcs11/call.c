#include "keys/pkcs11/call.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "base/signals.h"

#define WAIT 30
#define LONG_WAIT 600

struct zw_module_health {
	struct zw_module_health *next;
	atomic_bool is_hung;
	char name[];
};

/* A call, in one allocation with all that it points to. */
struct job {
	struct job *next;  /* once it is left behind */
	size_t size, used; /* of DATA */
	CK_FUNCTION_LIST *p11;
	struct zw_call call;
	CK_ULONG count;
	CK_RV rv;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	bool is_done;
	_Alignas(max_align_t) uint8_t data[];
};

/* A module's state belongs to the process, and so does what we know of it. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct zw_module_health *modules;
static struct job *left_behind;

CK_RV
zw_module_set(struct zw_module *module, CK_FUNCTION_LIST *p11, const char *name)
{
	const size_t size = strlen(name) + 1;
	struct zw_module_health *h;

	pthread_mutex_lock(&lock);
	for (h = modules; h != NULL && strcmp(h->name, name) != 0;)
		h = h->next;
	if (h == NULL && (h = calloc(1, sizeof(*h) + size)) != NULL) {
		memcpy(h->name, name, size);
		h->next = modules;
		modules = h;
	}
	pthread_mutex_unlock(&lock);
	*module = (struct zw_module){ p11, h };
	return h != NULL ? CKR_OK : CKR_HOST_MEMORY;
}

bool
zw_module_any_hung(void)
{
	bool any;

	pthread_mutex_lock(&lock);
	any = left_behind != NULL;
	pthread_mutex_unlock(&lock);
	return any;
}

const char *
zw_call_strerror(CK_RV rv)
{
	return rv == ZW_CKR_HUNG ?
	    "The module did not answer in time, and is given up" :
	    p11_kit_strerror(rv);
}

/* A search may hand out fewer objects at a time than it has. */
static CK_RV
find(CK_FUNCTION_LIST *p11, const struct zw_call *c, CK_ULONG *total)
{
	CK_OBJECT_HANDLE *found = c->out;
	const CK_ULONG room = c->size / sizeof(*found);
	CK_RV rv = p11->C_FindObjectsInit(c->session, c->templates->at,
		  c->templates->count),
	      ended;
	CK_ULONG got = 1;

	if (rv != CKR_OK)
		return rv;
	for (*total = 0; rv == CKR_OK && got > 0 && *total < room;
	     *total += got)
		rv = p11->C_FindObjects(c->session, found + *total,
		    room - *total, &got);
	ended = p11->C_FindObjectsFinal(c->session);
	return rv != CKR_OK ? rv : ended;
}

static CK_RV
perform(CK_FUNCTION_LIST *p11, const struct zw_call *c, CK_ULONG *count)
{
	CK_MECHANISM mechanism = { c->mechanism, NULL, 0 };
	CK_ATTRIBUTE attribute = { c->attribute, c->out, c->size };
	CK_OBJECT_HANDLE *pair = c->out;
	CK_BYTE *in = (CK_BYTE *)c->in.data;
	CK_RV rv;

	switch (c->function) {
	case ZW_P11_INITIALIZE:
		return p11_kit_module_initialize(p11);
	case ZW_P11_FINALIZE:
		return p11_kit_module_finalize(p11);
	case ZW_P11_INFO:
		return p11->C_GetInfo(c->out);
	case ZW_P11_SLOTS:
		*count = c->size / sizeof(CK_SLOT_ID);
		return p11->C_GetSlotList(CK_TRUE, c->out, count);
	case ZW_P11_SLOT_INFO:
		return p11->C_GetSlotInfo(c->slot, c->out);
	case ZW_P11_TOKEN_INFO:
		return p11->C_GetTokenInfo(c->slot, c->out);
	case ZW_P11_MECHANISM_INFO:
		return p11->C_GetMechanismInfo(c->slot, c->mechanism, c->out);
	case ZW_P11_OPEN_SESSION:
		return p11->C_OpenSession(c->slot, c->flags, NULL, NULL,
		    c->out);
	case ZW_P11_CLOSE_SESSION:
		return p11->C_CloseSession(c->session);
	case ZW_P11_SESSION_INFO:
		return p11->C_GetSessionInfo(c->session, c->out);
	case ZW_P11_LOGIN:
		return p11->C_Login(c->session, CKU_USER, in, c->in.len);
	case ZW_P11_FIND:
		return find(p11, c, count);
	case ZW_P11_ATTRIBUTE:
		rv = p11->C_GetAttributeValue(c->session, c->object, &attribute,
		    1);
		*count = attribute.ulValueLen;
		return rv;
	case ZW_P11_SIGN:
		*count = c->size;
		rv = p11->C_SignInit(c->session, &mechanism, c->object);
		return rv != CKR_OK ?
		    rv :
		    p11->C_Sign(c->session, in, c->in.len, c->out, count);
	case ZW_P11_GENERATE:
		return p11->C_GenerateKeyPair(c->session, &mechanism,
		    c->templates[0].at, c->templates[0].count,
		    c->templates[1].at, c->templates[1].count, &pair[0],
		    &pair[1]);
	case ZW_P11_DESTROY:
		return p11->C_DestroyObject(c->session, c->object);
	}
	return CKR_FUNCTION_NOT_SUPPORTED;
}

static void *
work(void *arg)
{
	struct job *job = arg;

	job->rv = perform(job->p11, &job->call, &job->count);
	pthread_mutex_lock(&job->lock);
	job->is_done = true;
	pthread_cond_signal(&job->changed);
	pthread_mutex_unlock(&job->lock);
	return NULL;
}

static size_t
padded(size_t size)
{
	return (size + sizeof(max_align_t) - 1) / sizeof(max_align_t) *
	    sizeof(max_align_t);
}

/* Room for SIZE octets in JOB, with those of FROM unless that is NULL. */
static void *
take_room(struct job *job, const void *from, size_t size)
{
	void *room = job->data + job->used;

	job->used += padded(size);
	return from != NULL ? memcpy(room, from, size) : room;
}

static struct job *
job_new(CK_FUNCTION_LIST *p11, const struct zw_call *call)
{
	size_t size = padded(call->in.len) + padded(call->size);
	struct job *job;

	for (size_t t = 0; t < ZW_COUNT(call->templates); t++) {
		size += padded(call->templates[t].count * sizeof(CK_ATTRIBUTE));
		for (size_t i = 0; i < call->templates[t].count; i++)
			size += padded(call->templates[t].at[i].ulValueLen);
	}
	if ((job = calloc(1, sizeof(*job) + size)) == NULL)
		return NULL;
	job->size = size;
	job->p11 = p11;
	job->call = *call;
	if (call->in.data != NULL)
		job->call.in.data = take_room(job, call->in.data, call->in.len);
	if (call->out != NULL)
		job->call.out = take_room(job, NULL, call->size);
	for (size_t t = 0; t < ZW_COUNT(call->templates); t++) {
		const size_t count = call->templates[t].count;
		CK_ATTRIBUTE *all =
		    take_room(job, call->templates[t].at, count * sizeof(*all));

		for (size_t i = 0; i < count; i++)
			all[i].pValue =
			    take_room(job, all[i].pValue, all[i].ulValueLen);
		job->call.templates[t].at = all;
	}
	return job;
}

/* Signals stay with the threads that expect them. */
static bool
start(struct job *job, pthread_t *thread)
{
	const sigset_t before = zw_signals_hold();
	pthread_condattr_t clock;
	bool started;

	pthread_mutex_init(&job->lock, NULL);
	pthread_condattr_init(&clock);
	pthread_condattr_setclock(&clock, CLOCK_MONOTONIC);
	pthread_cond_init(&job->changed, &clock);
	pthread_condattr_destroy(&clock);
	started = pthread_create(thread, NULL, work, job) == 0;
	zw_signals_release(&before);
	return started;
}

static bool
ends_in_time(struct job *job)
{
	const struct zw_call *c = &job->call;
	const bool is_slow = c->function == ZW_P11_GENERATE ||
	    (c->function == ZW_P11_LOGIN && c->in.data == NULL);
	struct timespec deadline;
	bool is_done;

	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec += is_slow ? LONG_WAIT : WAIT;
	pthread_mutex_lock(&job->lock);
	while (!job->is_done &&
	    pthread_cond_timedwait(&job->changed, &job->lock, &deadline) !=
		ETIMEDOUT)
		continue;
	is_done = job->is_done;
	pthread_mutex_unlock(&job->lock);
	return is_done;
}

static void
leave_behind(const struct zw_module *module, struct job *job, pthread_t thread)
{
	module->health->is_hung = true;
	pthread_detach(thread);
	pthread_mutex_lock(&lock);
	job->next = left_behind;
	left_behind = job;
	pthread_mutex_unlock(&lock);
}

CK_RV
zw_module_call(const struct zw_module *module, const struct zw_call *call)
{
	CK_RV rv = CKR_HOST_MEMORY;
	pthread_t thread;
	struct job *job;

	if (module->health->is_hung)
		return ZW_CKR_HUNG;
	if ((job = job_new(module->p11, call)) == NULL)
		return rv;
	if (start(job, &thread)) {
		if (!ends_in_time(job)) {
			leave_behind(module, job, thread);
			return ZW_CKR_HUNG;
		}
		pthread_join(thread, NULL);
		if ((rv = job->rv) == CKR_OK && call->out != NULL)
			memcpy(call->out, job->call.out, call->size);
		if (call->count != NULL)
			*call->count = job->count;
	}
	pthread_cond_destroy(&job->changed);
	pthread_mutex_destroy(&job->lock);
	/* It may hold a PIN. */
	freezero(job, sizeof(*job) + job->size);
	return rv;
}
