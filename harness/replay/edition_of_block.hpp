#pragma once

#include <functional>

#include "northmark/codec/block.hpp"

namespace northmark {

class Edition;

/// The edition that a block of the packet just read is in, or null for an unknown category.
using EditionOfBlock = std::function<const Edition*(const Block&)>;

}  // namespace northmark
