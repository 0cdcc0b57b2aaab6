// Uses the window by mouse and keyboard, and prints what it shows. An argument names a screenshot to save.
#include "window.h"

#include <QApplication>
#include <QTest>
#include <cstdio>

namespace {

void print(const Window& window) {
    QStringList rows;
    for (int row = 0; row < window.list->count(); ++row) rows.append(window.list->item(row)->text());
    const QString form = window.name_box->text() + " " + window.quantity_box->text() + " " + window.price_box->text();
    const QStringList parts{rows.join(", "), window.form->isEnabled() ? form : "disabled", window.totals->text()};
    std::puts(parts.join(" | ").toUtf8().constData());
}

void click_row(QListWidget* list, int row) {
    QTest::mouseClick(list->viewport(), Qt::LeftButton, {}, list->visualItemRect(list->item(row)).center());
}

void type_into(QWidget* box, const char* text) {
    QTest::keyClick(box, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(box, text);
}

} // namespace

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    Window window;
    window.show();
    print(window); //> 2 × Tea, 1 × Cake, 6 × Spoon | Tea 2 3.50 | 9 pieces, total 16.05
    click_row(window.list, 1);
    print(window); //> 2 × Tea, 1 × Cake, 6 × Spoon | Cake 1 4.25 | 9 pieces, total 16.05
    type_into(window.name_box, "Lemon cake");
    type_into(window.quantity_box, "500");
    print(window); //> 2 × Tea, 99 × Lemon cake, 6 × Spoon | Lemon cake 99 4.25 | 107 pieces, total 432.55
    window.ledger.find(1)->quantity = 3;
    print(window); //> 2 × Tea, 3 × Lemon cake, 6 × Spoon | Lemon cake 3 4.25 | 11 pieces, total 24.55
    QApplication::processEvents();
    if (argc > 1 && !window.grab().save(argv[1])) return 1;
    QTest::mouseClick(window.remove_button, Qt::LeftButton);
    print(window); //> 2 × Tea, 6 × Spoon | Spoon 6 0.80 | 8 pieces, total 11.80
    for (int i = 0; i < 2; ++i) QTest::mouseClick(window.remove_button, Qt::LeftButton);
    print(window); //>  | disabled | 0 pieces, total 0.00
    QTest::mouseClick(window.add_button, Qt::LeftButton);
    type_into(window.price_box, "7");
    print(window); //> 1 × New | New 1 7.00 | 1 pieces, total 7.00
}
