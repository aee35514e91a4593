// Counts the numbers that are left in a stretch of the sieve, up to any point, while primes are crossed off.
// A count for each cache line is kept up to date, which serves a few leaves. Many leaves get a count for each word.
#pragma once

namespace primefold::PRIMEFOLD_ISA {

/// A stretch of the sieve. Its length is a multiple of `LeafTables::byteUnit`.
struct Stretch {
  static constexpr u32 longest = 1U << 18;

  u8* bytes;
  u64 firstByte;
  u32 length;

  [[nodiscard]] u64 low() const { return firstByte * wheel::span; }
  [[nodiscard]] u64 high() const { return (firstByte + length) * wheel::span; }
};

/// Σ h(m) · (the weight in the stretch up to m's leaf), and Σ h(m), each term with its sign.
template <class Number>
struct LeafSum {
  Number value, weight;
};

class CountTally {
 public:
  using Number = Int128;
  static constexpr u32 patternLimit = Line::patternLimit;
  static constexpr u64 weightOf(u64) { return 1; }
  static Number squaredWeights(const Leaves& leaves) { return leaves.count; }

  /// Starts to follow a segment, whose spill must be clear.
  PRIMEFOLD_HOT void follow(const Stretch& segment) {
    stretch_ = segment;
    total_ = 0;
    for (size_t byte = 0; byte < segment.length; byte += wheel::Pattern::stride) {
      Stride lines;
      for (size_t i = 0; i < linesPerStride; ++i) lines[i] = Line::load(segment.bytes + byte + i * lineBytes);
      total_ += countStride(byte, lines);
    }
  }

  PRIMEFOLD_HOT void crossOff(const wheel::Pattern& pattern) {
    u64 total = 0;
    layPattern(stretch_.bytes, stretch_.firstByte, stretch_.length, pattern,
               [&](size_t byte, const Stride& lines) { total += countStride(byte, lines); });
    total_ = total;
  }

  PRIMEFOLD_HOT void crossOff(Multiples& multiples) {
    u64 removed = 0;
    multiples.walk(stretch_.length,
                   [&removed, bytes = stretch_.bytes, counts = lineCounts_.data()](size_t byte, size_t bit) {
                     const u32 before = bytes[byte];
                     const u32 wasSet = before >> bit & 1;
                     bytes[byte] = static_cast<u8>(before & ~(1U << bit));
                     counts[byte / lineBytes] = static_cast<u16>(counts[byte / lineBytes] - wasSet);
                     removed += wasSet;
                   });
    total_ -= removed;
  }

  /// Gets ready for so many leaves of the segment as it is now.
  PRIMEFOLD_HOT void expect(size_t leaves) {
    if (leaves > stretch_.length / 256) return index(stretch_);
    indexed_ = false;
    runningTotals(stretch_.length / lineBytes, lineStarts_.data(),
                  [&](size_t line) { return Ints::load(&lineCounts_[line]); });
  }

  /// Gets ready for many leaves of any stretch.
  PRIMEFOLD_HOT void index(const Stretch& stretch) {
    stretch_ = stretch;
    indexed_ = true;
    total_ = runningTotals(stretch.length / 4, wordStarts_.data(), [bytes = stretch.bytes](size_t word) {
      return Ints::loadWords(bytes + 4 * word).countBits();
    });
  }

  [[nodiscard]] Number total() const { return total_; }

  /// The count up to a number, given by its distance from the start of an indexed stretch.
  [[nodiscard]] u64 upTo(u64 offset) const {
    const size_t word = offset / wheel::wordSpan;
    const u64 bits = wheel::wordAt(stretch_.bytes, word) & wheel::bitsUpTo[offset % wheel::wordSpan];
    return wordStarts_[2 * word] + static_cast<u64>(std::popcount(bits));
  }

  [[nodiscard]] LeafSum<Number> sum(const Leaves& leaves) {
    if (leaves.count == 0) return {};
    if (!indexed_) return sumEach(leaves, [this](u64 offset) { return upToByLines(offset); });

    // A quotient in doubles is off by less than `bias`. Raised by it, its floor is right or one too large, and the
    // remainder lies in (−2 · bias · m, m), which 32 bits must tell apart.
    const double bias = static_cast<double>(static_cast<i64>(stretch_.high())) * 0x1p-51 + 0x1p-20;
    const bool fitsLanes = bias < 0.25 && leaves.numbers[leaves.count - 1] * (1 + 2 * bias) < 0x1p32;
    if (Ints::lanes == 1 || !fitsLanes) return sumEach(leaves, [this](u64 offset) { return upTo(offset); });
    return leaves.tags == nullptr ? sumInLanes<false>(leaves, bias) : sumInLanes<true>(leaves, bias);
  }

 private:
  /// Writes the four lines' counts, each at most 512, as the 16-bit fields of one word. Returns their sum.
  u64 countStride(size_t byte, const Stride& lines) {
    const u64 counts = (lines[0].countBits() + (lines[1].countBits() << 16) + (lines[2].countBits() << 32) +
                        (lines[3].countBits() << 48))
                           .sum();
    std::memcpy(&lineCounts_[byte / lineBytes], &counts, sizeof counts);
    return counts * 0x0001'0001'0001'0001 >> 48;
  }

  /// starts[i] = the sum of the counts before i. Returns the sum of all.
  template <class CountsAt>
  static u32 runningTotals(size_t size, u32* starts, CountsAt&& countsAt) {
    Ints total = Ints::broadcast(0);
    for (size_t i = 0; i < size; i += Ints::lanes) {
      const Ints counts = countsAt(i);
      const Ints sums = counts.runningSums();
      (total + sums - counts).store(starts + i);
      total = total + sums.broadcastLast();
    }
    return total.firstLane();
  }

  [[nodiscard]] u64 upToByLines(u64 offset) const {
    static constexpr auto ramp = [] {
      std::array<u8, size_t{2} * lineBytes> bytes{};
      std::fill_n(bytes.begin(), lineBytes, 0xFF);
      return bytes;
    }();
    const size_t word = offset / wheel::wordSpan;
    const size_t line = word / 8;
    const Line before = Line::load(stretch_.bytes + line * lineBytes) & Line::load(&ramp[lineBytes - word % 8 * 8]);
    const u64 bits = wheel::wordAt(stretch_.bytes, word) & wheel::bitsUpTo[offset % wheel::wordSpan];
    return lineStarts_[line] + before.countBits().sum() + static_cast<u64>(std::popcount(bits));
  }

  /// Fewer than 2^30 leaves count up to 2^21 each.
  template <class CountUpTo>
  PRIMEFOLD_HOT LeafSum<Number> sumEach(const Leaves leaves, CountUpTo&& countUpTo) const {
    const u64 low = stretch_.low();
    i64 value = 0;
    i64 weight = 0;
    for (size_t i = 0; i < leaves.count; ++i) {
      const i64 sign = leaves.signAt(i);
      value += sign * static_cast<i64>(countUpTo(leaves.x.over(leaves.numbers[i]) - low));
      weight += sign;
    }
    return {value, weight};
  }

  /// Leaves are read this many at a time, in a few short passes: one long chain of dependent steps would leave the
  /// processor waiting. Their counts are at most 2^21, so the signed sum fits 32 bits.
  static constexpr size_t batchSize = 256;
  using Batch = std::array<u32, batchSize>;

  /// Finds the 32-bit word that each leaf lies in, and how many of its bits count. Spare lanes repeat the last leaf.
  void locate(const Dividend x, const u32* numbers, size_t count, double bias) {
    const double shift = static_cast<double>(static_cast<i64>(stretch_.low())) - bias;
    const Ints low = Ints::broadcast(static_cast<u32>(stretch_.low()));
    const Ints greatest = Ints::broadcast(numbers[count - 1]);
    const Ints one = Ints::broadcast(1);
    for (size_t i = 0; i < count; i += Ints::lanes)
      Ints::quotients(x.estimate, Ints::load(numbers + i).atMost(greatest), shift).store(&words_[i]);
    for (size_t i = 0; i < count; i += Ints::lanes) {
      const Ints m = Ints::load(numbers + i).atMost(greatest);
      const Ints above = Ints::load(&words_[i]);
      const Ints offsets = above - one.where(m - one < Ints::broadcast(static_cast<u32>(x.low)) - (above + low) * m);
      const Ints byte = offsets.highProduct(0x0888'8889);  // ⌈2^32 / 30⌉, exact for offsets below 2^27
      const Ints rest = offsets - (byte << 5) + byte + byte;
      (((byte & Ints::broadcast(3)) << 3) + Ints::lookUp(wheel::residuesUpTo, rest)).store(&counts_[i]);
      (byte >> 2).store(&words_[i]);
    }
  }

  /// Turns those into counts. The words fall from leaf to leaf, and dense leaves share a few.
  void lookUp(size_t count) {
    const u8* const bytes = stretch_.bytes;
    const u32* const starts = wordStarts_.data();
    for (size_t i = 0; i < count; i += Ints::lanes) {
      const size_t base = words_[i + Ints::lanes - 1];
      if (words_[i] - base < Ints::nearby) {
        const Ints near = Ints::load(&words_[i]) - Ints::broadcast(static_cast<u32>(base));
        const Ints bits = Ints::gatherNearby(bytes + 4 * base, near).lowBits(Ints::load(&counts_[i]));
        (Ints::gatherNearby(starts + base, near) + bits.countBits()).store(&counts_[i]);
        continue;
      }
      for (size_t lane = i; lane < i + Ints::lanes; ++lane) {
        u32 bits = 0;
        std::memcpy(&bits, bytes + 4 * size_t{words_[lane]}, sizeof bits);
        counts_[lane] = starts[words_[lane]] + static_cast<u32>(std::popcount(bits & (twoTo(counts_[lane]) - 1)));
      }
    }
  }

  template <bool Tagged>
  [[nodiscard]] PRIMEFOLD_HOT LeafSum<Number> sumInLanes(const Leaves leaves, double bias) {
    const Ints one = Ints::broadcast(1);
    i64 value = 0;
    Ints weights = Ints::broadcast(0);
    for (size_t start = 0; start < leaves.count; start += batchSize) {
      const size_t count = std::min(batchSize, leaves.count - start);
      locate(leaves.x, leaves.numbers + start, count, bias);
      lookUp(count);
      Ints values = Ints::broadcast(0);
      for (size_t i = 0; i < count; i += Ints::lanes) {
        const Ints counts = Ints::load(&counts_[i]);
        const Mask live =
            Ints::indices() + Ints::broadcast(static_cast<u32>(i)) < Ints::broadcast(static_cast<u32>(count));
        if constexpr (Tagged) {
          const Ints tags = Ints::load(leaves.tags + start + i);
          const Mask kept = live & (Ints::broadcast(leaves.least) < tags);
          const Ints negative = (tags & one) - one;
          values = values + ((counts ^ negative) - negative).where(kept);
          weights = weights + (negative | one).where(kept);
        } else {
          values = values + counts.where(live);
        }
      }
      value += static_cast<i32>(values.sum());
    }
    return {value, Tagged ? static_cast<i32>(weights.sum()) : static_cast<i64>(leaves.count)};
  }

  alignas(64) Batch words_{}, counts_{};
  Stretch stretch_{};
  u64 total_ = 0;
  bool indexed_ = false;
  Buffer<u16> lineCounts_{(segmentBytes + wheel::spill) / lineBytes};
  Buffer<u32> lineStarts_{segmentBytes / lineBytes};
  Buffer<u32> wordStarts_{Ints::nearby + Stretch::longest / 4};  // for each 32-bit word
};

}  // namespace primefold::PRIMEFOLD_ISA
