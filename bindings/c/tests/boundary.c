/* Each refusal, and threads that share a handle. */

#include <assert.h>
#include <pthread.h>
#include <string.h>

#include "fecgen.h"

#define REFUSED(call, cause) assert((call) == FECGEN_ERROR && strstr(fecgen_error(), cause))

static const uint16_t CODEWORD[7] = {1, 2, 3, 0, 0, 1, 3};
static FecgenCode *code;
static FecgenCoder *shared;

static void *work(void *unused) {
    assert(fecgen_error()[0] == 0);
    for (int turn = 0; turn < 2000; turn++) {
        uint16_t word[7];
        memcpy(word, CODEWORD, sizeof word);
        word[turn % 7] ^= 5;
        assert(fecgen_decode(code, word, 7, NULL, 0, NULL, 0) == 1 && !memcmp(word, CODEWORD, sizeof word));
        assert(fecgen_push(shared, CODEWORD, 3) > 0 && fecgen_pull(shared, word, 7, NULL) == 7);
        assert(!memcmp(word, CODEWORD, sizeof word));
    }
    return unused;
}

int main(void) {
    assert(!fecgen_code_new(NULL) && strstr(fecgen_error(), "NULL"));
    assert(!fecgen_code_new("rs:7,9") && strstr(fecgen_error(), "rs:7,9"));
    assert(!fecgen_decoder_new("\xFF"));
    fecgen_code_free(NULL);
    fecgen_coder_free(NULL);
    code = fecgen_code_new("rs:7,3");
    assert(fecgen_n(code) == 7 && fecgen_k(code) == 3 && fecgen_t(code) == 2 && fecgen_alphabet_size(code) == 8);

    uint16_t word[8] = {1, 2, 3, 9, 9, 9, 9, 9}, message[3];
    const uint32_t past = 7;
    REFUSED(fecgen_n(NULL), "NULL");
    REFUSED(fecgen_encode(code, NULL, 3, word, 7), "NULL");
    REFUSED(fecgen_encode(code, word, 3, NULL, 7), "NULL");
    REFUSED(fecgen_encode(code, word, 2, word, 7), "3 symbols, not 2");
    REFUSED(fecgen_encode(code, word, (size_t)-1, word, 7), "length");
    REFUSED(fecgen_encode(code, word, 3, word, 6), "room for 6 symbols, and needs 7");
    REFUSED(fecgen_decode(code, word, 7, NULL, 0, NULL, 0), "9");
    assert(word[3] == 9 && fecgen_encode(code, word, 3, word, 8) == 7);
    assert(!memcmp(word, CODEWORD, sizeof CODEWORD) && word[7] == 9);

    word[0] = 0;
    REFUSED(fecgen_decode(code, word, 6, NULL, 0, NULL, 0), "7 symbols, not 6");
    REFUSED(fecgen_decode(code, word, 7, &past, 1, NULL, 0), "index 7");
    REFUSED(fecgen_decode(code, word, 7, NULL, 1, NULL, 0), "NULL");
    REFUSED(fecgen_decode(code, word, 7, NULL, 0, message, 2), "room for 2");
    assert(word[0] == 0);
    uint16_t lost[7] = {1, 2, 3, 1, 1, 0, 0};
    assert(fecgen_decode(code, lost, 7, NULL, 0, message, 3) == FECGEN_FAILED && lost[3] == 1 && message[2] == 3);

    FecgenCoder *viterbi = fecgen_decoder_new("conv:7/5,tail=zero");
    const int8_t values[] = {90, 70, 80, 9, 80, 99};
    int status = 0;
    REFUSED(fecgen_pull(viterbi, word, 8, &status), "no frame");
    assert(fecgen_push_soft(viterbi, values, 6) == 1 && fecgen_pull(viterbi, NULL, 0, NULL) == 1);
    assert(fecgen_finish(viterbi) == 1 && fecgen_pull(viterbi, word, 8, &status) == 1);
    assert(word[0] == 1 && status == 1);
    REFUSED(fecgen_push_soft(viterbi, values, 6), "finished");
    fecgen_coder_free(viterbi);

    shared = fecgen_encoder_new("rs:7,3");
    assert(fecgen_push(shared, CODEWORD, 3) == 1);
    REFUSED(fecgen_pull(shared, word, 6, NULL), "room for 6");
    assert(fecgen_pull(shared, word, 7, NULL) == 7);
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) assert(!pthread_create(&threads[i], NULL, work, NULL));
    for (int i = 0; i < 4; i++) assert(!pthread_join(threads[i], NULL));
    fecgen_coder_free(shared);
    fecgen_code_free(code);
    return 0;
}
