#include "window.h"

#include <QFormLayout>
#include <QGridLayout>

namespace {

[[hcpp::follow]] QString describe(const Record& record) {
    return QString("%1 × %2").arg(record.quantity).arg(QString::fromStdString(record.name));
}

[[hcpp::follow]] QString summarize(const Ledger& ledger) {
    return QString("%1 pieces, total %2").arg(ledger.pieces()).arg(ledger.total(), 0, 'f', 2);
}

// Showing a value is no edit of it.
template <class Box, class Value> void show_in(Box* box, Value value) {
    const QSignalBlocker blocker(box);
    box->setValue(value);
}

} // namespace

Window::Window() {
    lay_out();
    connect_widgets();
    ledger.add("Tea", 2, 3.50);
    ledger.add("Cake", 1, 4.25);
    ledger.add("Spoon", 6, 0.80);
    list->setCurrentRow(0);
}

void Window::connect_widgets() {
    connect(list, &QListWidget::currentRowChanged, this, [this](int to) { row = to; });
    connect(name_box, &QLineEdit::textEdited, this, [this](const QString& to) { name = to.toStdString(); });
    connect(price_box, &QDoubleSpinBox::valueChanged, this, [this](double to) { price = to; });
    connect(quantity_box, &QSpinBox::valueChanged, this, [this](int to) {
        quantity = to;
        show_in(quantity_box, quantity);
    });
    connect(add_button, &QPushButton::clicked, this, [this] {
        ledger.add("New", 1, 0);
        list->setCurrentRow(ledger.size() - 1);
    });
    connect(remove_button, &QPushButton::clicked, this, [this] { ledger.remove(row); });

    [[hcpp::owner(widgets)]] hcpp::changed(ledger.size()) ?? fill_list();
    [[hcpp::owner(widgets)]] hcpp::changed(summarize(ledger)) ?? totals->setText(summarize(ledger));
    [[hcpp::owner(widgets)]] hcpp::changed(quantity) ?? show_in(quantity_box, quantity);
    [[hcpp::owner(widgets)]] hcpp::changed(price) ?? show_in(price_box, price);
    [[hcpp::owner(widgets)]] hcpp::changed(name) ??
        if (name_box->text().toStdString() != name) name_box->setText(QString::fromStdString(name));
    [[hcpp::owner(widgets)]] hcpp::changed(selected != nullptr) ?? {
        form->setEnabled(selected != nullptr);
        remove_button->setEnabled(selected != nullptr);
    }
}

void Window::fill_list() {
    const int kept_row = std::min(row, ledger.size() - 1);
    rows.clear();
    list->clear();
    for (int index = 0; index < ledger.size(); ++index) {
        const Record* record = ledger.find(index);
        auto* item = new QListWidgetItem(describe(*record), list);
        [[hcpp::owner(rows)]] hcpp::changed(describe(*record)) ?? item->setText(describe(*record));
    }
    list->setCurrentRow(kept_row);
}

void Window::lay_out() {
    setWindowTitle("Ledger");
    quantity_box->setMaximum(999);
    price_box->setMaximum(9999);
    auto* fields = new QFormLayout(form);
    fields->addRow("Name", name_box);
    fields->addRow("Quantity", quantity_box);
    fields->addRow("Price", price_box);
    auto* grid = new QGridLayout(this);
    grid->addWidget(list, 0, 0, 1, 2);
    grid->addWidget(form, 0, 2);
    grid->addWidget(add_button, 1, 0);
    grid->addWidget(remove_button, 1, 1);
    grid->addWidget(totals, 1, 2, Qt::AlignRight);
    resize(460, 200);
}
