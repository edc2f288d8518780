#include "harness/scenario/expectations/hash_index.hpp"

#include <map>
#include <random>

#include <gtest/gtest.h>

namespace northmark::scenarios {

namespace {

TEST(HashIndex, AgreesWithAMapWhenKeysCollide) {
    HashIndex<int> index;
    std::map<std::uint64_t, int> model;
    std::mt19937_64 random(1);
    for (int step = 0; step < 20'000; ++step) {
        // Few low bits, and those at the end of the table, so that runs wrap.
        const std::uint64_t key = (random() % 40 << 32U) - random() % 6;
        const int* found = index.find(key);
        ASSERT_EQ(found != nullptr, model.contains(key));
        if (found == nullptr) {
            index.add(key, model[key] = step);
        } else {
            ASSERT_EQ(*found, model.extract(key).mapped());
            index.remove(key);
        }
    }
}

}  // namespace

}  // namespace northmark::scenarios
