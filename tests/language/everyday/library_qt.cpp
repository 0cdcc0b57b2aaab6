// Qt's containers and strings are foreign objects that share their storage until one is written.
// flags: -fPIC -isystem /usr/include/x86_64-linux-gnu/qt6 -isystem /usr/include/x86_64-linux-gnu/qt6/QtCore
// flags: -Wl,--no-as-needed -lQt6Core
#include "watch.h"
#include <QHash>
#include <QList>
#include <QMap>
#include <QPoint>
#include <QString>
#include <algorithm>

int main() {
    QList<int> list{3, 1, 2};
    SEEN("list by subscript", list.at(1), list[1] = 4);   //> list by subscript: 1 4
    SEEN("list by value()", list.value(1), list[1] += 1); //> list by value(): 4 5
    int& kept = list[2];
    SEEN("list by kept reference", list[2], kept = 6);                                //> list by kept reference: 2 6
    SEEN("list by range-for", list[0], for (int& item : list) item *= 2);             //> list by range-for: 3 6
    SEEN("list by algorithm", list.value(0), std::reverse(list.begin(), list.end())); //> list by algorithm: 6 12
    SEEN("list by stream operator", list.size(), list << 7 << 8);                     //> list by stream operator: 3 5
    SEEN("prepend", list.first(), list.prepend(9));                                   //> prepend: 12 9
    RUNS("append counts once", list, list.append(1));                                 //> append counts once: 1
    RUNS("const calls do not count", list, (void)list.contains(1), (void)list.at(0)); //> const calls do not count: 0
    QList<int> copy = list;
    SEEN("write that detaches", list.at(0), list[0] = 20);               //> write that detaches: 9 20
    show("copy keeps its value", copy.at(0));                            //> copy keeps its value: 9
    SEEN("index wakes", list[7], list.append(5));                        //> index wakes: 0 5
    SEEN("moved from", list.size(), QList<int> taken = std::move(list)); //> moved from: 8 0
    QMap<QString, int> map{{"a", 1}};
    SEEN("map by insert", map.value("a"), map.insert("a", 2));                  //> map by insert: 1 2
    SEEN("map by iterator", map["a"], auto at = map.find("a"); at.value() = 3); //> map by iterator: 2 3
    SEEN("map by range-for", map["a"], for (int& value : map)++ value);         //> map by range-for: 3 4
    SEEN("take", map.contains("a"), map.take("a"));                             //> take: 1 0
    QHash<int, int> hash{{1, 1}};
    SEEN("hash by subscript", hash.value(1), ++hash[1]); //> hash by subscript: 1 2
    SEEN("hash after growth", hash[1], for (int key = 2; key < 200; ++key) hash.insert(key, 0); hash[1] = 5);
    //> hash after growth: 2 5
    QString text = "abc";
    SEEN("string by append", text.size(), text += "d");                           //> string by append: 3 4
    SEEN("string by subscript", text.startsWith('x'), text[0] = 'x');             //> string by subscript: 0 1
    SEEN("string by chained calls", text.size(), text.remove(0, 1).append("ef")); //> string by chained calls: 4 5
    bool valid = false;
    SEEN("out parameter", valid, QString("12").toInt(&valid)); //> out parameter: 0 1
    QPoint point(1, 2);
    SEEN("reference accessor", point.x(), point.rx() += 4); //> reference accessor: 1 5

    int from_map = -1, from_hash = -1;
    from_map := map["missing"];
    from_hash := hash[500];
    show("sources do not insert", map.size(), hash.size(), from_map, from_hash); //> sources do not insert: 0 199 -1 -1
    map["missing"] = 1, hash.insert(500, 2);
    show("sources wake", from_map, from_hash); //> sources wake: 1 2
    map.clear(), hash.remove(500);
    show("removed keys stay away", map.size(), hash.size()); //> removed keys stay away: 0 199
}
