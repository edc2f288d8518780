#include "harness/check/detail/payload_store.hpp"

#include <gtest/gtest.h>

namespace northmark::check_detail {

namespace {

/// CAT010 blocks of 250 octets that each hold their own number, enough for several buffers.
Buffer numbered_blocks() {
    Buffer octets;
    for (unsigned number = 0; number < 2000; ++number) {
        Buffer block = from_hex("0a00fa").value();
        block.resize(250, static_cast<std::byte>(number));
        append(octets, block);
    }
    return octets;
}

TEST(PayloadStore, KeepsPayloadsValidWhileTheRecordingIsReadOn) {
    const Buffer octets = numbered_blocks();
    for (const bool may_share : {true, false}) {
        const auto recording = open_recording_bytes(octets, {.container = Container::raw});
        PayloadStore store;
        std::vector<Bytes> kept;
        std::size_t copies = 0;
        while (const Packet* packet = recording->next()) {
            kept.push_back(store.keep(packet->payload, may_share ? recording.get() : nullptr));
            copies += kept.back().data() != packet->payload.data() ? 1U : 0U;
        }
        Buffer joined;
        for (const Bytes payload : kept) {
            append(joined, payload);
        }
        EXPECT_TRUE(joined == octets);
        EXPECT_EQ(copies, may_share ? 0 : kept.size());
        EXPECT_TRUE(store.is_full());
        store.clear();
        EXPECT_FALSE(store.is_full());
    }
}

}  // namespace

}  // namespace northmark::check_detail
