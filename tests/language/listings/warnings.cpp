int x, y, z, hidden, *p;
x := 1 + 2;
true ?? y = 0;
z := y * 2;
y :=: x = z;
hidden := y;
hidden := z;
int through;
through := [] { return *p; }() + y;
