#pragma once

#include <vector>

namespace gr::nr_ldpc
{

/// A binary min-heap of the items 0 to size - 1, whose keys can change. Ties go to the lower item.
class IndexedHeap
{
public:
    explicit IndexedHeap(int size) : entries_(size), places_(size) {}

    int lowest() const { return entries_[0].item; }

    template <typename KeyOf>
    void fill(KeyOf key_of)
    {
        for (int item = 0; item < size(); ++item)
            rise(item, {key_of(item), item});
    }

    void set(int item, double key)
    {
        const Entry entry{key, item};
        const int place = places_[item];
        if (entry < entries_[place])
            rise(place, entry);
        else
            sink(place, entry);
    }

private:
    struct Entry {
        double key;
        int item;

        bool operator<(const Entry& other) const
        {
            return key < other.key || (key == other.key && item < other.item);
        }
    };

    int size() const { return static_cast<int>(entries_.size()); }

    void put(int place, Entry entry)
    {
        entries_[place] = entry;
        places_[entry.item] = place;
    }

    void rise(int place, Entry entry)
    {
        for (; place > 0 && entry < entries_[(place - 1) / 2]; place = (place - 1) / 2)
            put(place, entries_[(place - 1) / 2]);
        put(place, entry);
    }

    void sink(int place, Entry entry)
    {
        for (int child = 2 * place + 1; child < size(); place = child, child = 2 * child + 1) {
            child += child + 1 < size() && entries_[child + 1] < entries_[child];
            if (!(entries_[child] < entry))
                break;
            put(place, entries_[child]);
        }
        put(place, entry);
    }

    std::vector<Entry> entries_;
    std::vector<int> places_;
};

} // namespace gr::nr_ldpc
