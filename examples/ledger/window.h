// A list of records, a form for the selected one, and totals.
#pragma once

#include "records.h"

#include <QDoubleSpinBox>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <hcpp.h>

class Window : public QWidget {
public:
    Window();

    Ledger ledger;
    QListWidget* const list = new QListWidget;
    QWidget* const form = new QWidget;
    QLineEdit* const name_box = new QLineEdit;
    QSpinBox* const quantity_box = new QSpinBox;
    QDoubleSpinBox* const price_box = new QDoubleSpinBox;
    QPushButton* const add_button = new QPushButton("Add");
    QPushButton* const remove_button = new QPushButton("Remove");
    QLabel* const totals = new QLabel;

private:
    void lay_out();
    void connect_widgets();
    void fill_list();

    int row = -1;
    Record* selected = nullptr;
    selected := ledger.find(row);

    // What the form's widgets hold.
    std::string name;
    int quantity = 0;
    double price = 0;
    [[hcpp::two_way]] name := selected->name;
    [[hcpp::two_way]] quantity := selected->quantity;
    [[hcpp::two_way]] price := selected->price;

    hcpp::Owner rows, widgets;
};
