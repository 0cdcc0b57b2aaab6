#include "window.h"

#include <QApplication>

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    Window window;
    window.show();
    return QApplication::exec();
}
