; Exchanges the letters a and b.
go a b r go
go b a r go
go _ * * halt
