#include "harness/support/testing/editions.hpp"

#include <stdexcept>

#include "harness/support/testing/files.hpp"

namespace northmark::testing {

const Catalog& built_in_catalog() {
    static const Catalog catalog;
    return catalog;
}

const Edition& built_in(unsigned category, std::string_view version) {
    const Catalog& catalog = built_in_catalog();
    const auto number = static_cast<Category>(category);
    const Edition* edition = version.empty() ? catalog.newest(number)
                                             : catalog.find(number, parse_version(version).value());
    if (edition == nullptr) {
        throw std::invalid_argument("no such edition of " + to_string(number));
    }
    return *edition;
}

std::vector<const Edition*> all_built_in() {
    const Catalog& catalog = built_in_catalog();
    std::vector<const Edition*> editions;
    for (const Category category : catalog.categories()) {
        for (const Version version : catalog.versions(category)) {
            editions.push_back(catalog.find(category, version));
        }
        const Edition& newest = *editions.back();
        for (const Version expansion : catalog.expansions(category)) {
            if (expansion != newest.definition().expansion) {
                editions.push_back(catalog.find(category, newest.version(), expansion));
            }
        }
    }
    return editions;
}

Buffer block_around(unsigned category, std::string_view records) {
    Buffer block;
    const std::size_t start = begin_block(block, static_cast<Category>(category));
    append(block, octets(records));
    if (!end_block(block, start)) {
        throw std::length_error("the records overflow a block");
    }
    return block;
}

Buffer block_from(const RecordBuilder& builder) {
    Buffer block;
    if (const auto error = builder.append_block_to(block)) {
        throw std::invalid_argument(error->message());
    }
    return block;
}

Record first_record(const Edition& edition, const Buffer& block) {
    RecordReader records(edition, Block{block});
    const Record* record = records.next();
    if (record == nullptr) {
        throw std::invalid_argument(explain(records.fault().value()).message());
    }
    return *record;
}

}  // namespace northmark::testing
