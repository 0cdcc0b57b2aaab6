// The twenty named variables of the static graph.
#pragma once

inline int price = 12, quantity = 1;
inline int net, discount, taxable, tax, weight, parcels, postage, insurance, shipping, total, deposit, balance, cost,
    profit, commission, earnings, points, summary;
